import { existsSync } from 'node:fs';
import { mkdir, readdir, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { DAY } from '../../clock.js';
import { SluiceError } from '../../errors.js';
import { loadSettings, type ServiceSettings } from '../../service/settings.js';
import { type Service, startService } from '../../service/start-service.js';
import { createApiClient } from '../api-client.js';
import { sendSampleTraffic } from './sample-traffic.js';

const POLICY_FILE = 'demo-policy.yaml';
/** Samples far more than a real policy would, so that the queue has something in it. */
const POLICY = 'extends: default\nreview:\n  sample_allowed: 0.02\n  sample_blocked: 0.15\n';

/** Ignores every SLUICE_ variable, so that sample traffic can never reach a real store. */
export async function startDemo(flags: {
  data: string;
  port: string;
}): Promise<{ service: Service; settings: ServiceSettings }> {
  const policy = join(flags.data, POLICY_FILE);
  const isFilled = existsSync(policy);
  if (!isFilled && (await readdir(flags.data).catch(() => [])).length > 0) {
    throw new SluiceError(
      'invalid_config',
      `${flags.data} holds something other than a demo. Name an empty folder with --data.`,
    );
  }
  await mkdir(flags.data, { recursive: true, mode: 0o700 });
  await writeFile(policy, POLICY);

  let behind = isFilled ? 0 : DAY;
  const settings = await loadSettings({ ...flags, policy, log_level: 'error' }, {});
  const service = await startService(settings, { env: {}, clock: () => Date.now() - behind });
  try {
    const key = service.newAdminKey ?? (await service.records.keys.resetOperatorKey());
    if (!isFilled) {
      console.error('Sending a day of sample traffic…');
      await sendSampleTraffic(createApiClient({ url: service.url }, { SLUICE_KEY: key }), (ms) => {
        behind = ms;
      });
    }
    return { service: { ...service, newAdminKey: key }, settings };
  } catch (error) {
    await service.close();
    throw error;
  }
}
