import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createLogger } from '../../src/logger.js';
import { serviceSettingsSchema } from '../../src/service/settings.js';
import { startService } from '../../src/service/start-service.js';
import { callerOf, KEY } from './spawn-sluice.js';

/** Tests run on busy machines, where a missed deadline would look like a fault. */
const PATIENT = { deadline: { base_ms: 60_000 } };
/** A random sample would put a stray case in the queue now and then. */
const UNSAMPLED = { sample_allowed: 0, sample_blocked: 0 };

/**
 * The whole service, in this process, on a free port and a new data folder.
 * `settings` are those of the configuration file. A detector replaces the built-in one of its name.
 */
export async function startTestServer({
  policy = {},
  settings = {},
  detectors = [],
  env = {},
  startAt = Date.now(),
} = {}) {
  const folder = await mkdtemp(join(tmpdir(), 'sluice-test-'));
  const policyFile = join(folder, 'policy.json');
  await writeFile(
    policyFile,
    JSON.stringify({ ...PATIENT, ...policy, review: { ...UNSAMPLED, ...policy.review } }),
  );
  const logs = [];
  let skipped = startAt - Date.now();
  const parsed = serviceSettingsSchema.parse({
    port: 0,
    data: join(folder, 'data'),
    policy: policyFile,
    inference: { workers: 1 },
    shutdown_seconds: 1,
    ...settings,
  });
  const service = await startService(parsed, {
    detectors,
    env: { SLUICE_ADMIN_KEY: KEY, ...env },
    clock: () => Date.now() + skipped,
    logger: createLogger('debug', { write: (line) => logs.push(line) }),
  });

  const call = callerOf(service.url, KEY);

  return {
    ...service,
    key: KEY,
    data: parsed.data,
    logs,
    call,
    /** The first result of a moderation. */
    moderate: async (input, context, key) =>
      (await call('POST', '/v1/moderations', { input, context }, key)).body.results[0],
    /** Makes the tenant too, if it is new. */
    async newKey(role, tenant = 'default') {
      await call('POST', '/v1/tenants', { id: tenant });
      return (await call('POST', '/v1/keys', { tenant_id: tenant, role })).body.key;
    },
    skipTime(ms) {
      skipped += ms;
    },
    async close() {
      await service.close();
      await rm(folder, { recursive: true, force: true });
    },
  };
}
