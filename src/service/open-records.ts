import type { Logger } from 'pino';
import { type AuditLog, createAuditLog } from '../audit/audit-log.js';
import type { Clock } from '../clock.js';
import { createVault, type Vault } from '../content/vault.js';
import { readSecret } from '../engine/read-secret.js';
import { SluiceError } from '../errors.js';
import { createJobs, type Jobs } from '../jobs/jobs.js';
import { type Alerts, createAlerts } from '../monitoring/alerts.js';
import { createMetrics, type Metrics } from '../monitoring/metrics.js';
import { createRollups, type Rollups } from '../monitoring/rollups.js';
import { createSuites, type Suites } from '../releases/suites.js';
import { type ConfirmedBad, loadConfirmedBad } from '../reuse/confirmed-bad.js';
import type { SharedCache } from '../screening/detection-cache.js';
import { openStore } from '../store/open-store.js';
import type { Store } from '../store/store.js';
import { type Keys, openKeys } from '../tenants/keys.js';
import { openTenants, type Tenants } from '../tenants/tenants.js';
import { openWebhooks, type Webhooks } from '../webhooks/webhooks.js';
import type { ServiceSettings } from './settings.js';

/** What the process is given from outside. */
export interface Surroundings {
  settings: ServiceSettings;
  env: NodeJS.ProcessEnv;
  logger: Logger;
  clock: Clock;
  fetch: typeof fetch;
  /** Registers a step of shutting down. They run last first. */
  onClose(step: () => Promise<unknown>): void;
}

/** The store, and everything that needs nothing but the store. */
export interface Records {
  store: Store;
  audit: AuditLog;
  tenants: Tenants;
  keys: Keys;
  jobs: Jobs;
  webhooks: Webhooks;
  vault: Vault;
  suites: Suites;
  confirmedBad: ConfirmedBad;
  alerts: Alerts;
  rollups: Rollups;
  metrics: Metrics;
  sharedCache: SharedCache | undefined;
  /** Throws `wrong_region` unless this node may handle the tenant's content. */
  checkRegion(tenant: string): void;
}

export async function openRecords({
  settings,
  env,
  logger,
  clock,
  fetch,
  onClose,
}: Surroundings): Promise<Records> {
  const store = await openStore({ dataDir: settings.data, database: settings.database, logger, clock, env });
  onClose(store.close);
  const redis = settings.redis
    ? await (await import('../redis/connect-redis.js')).connectRedis({ url: settings.redis, store })
    : undefined;
  if (redis) onClose(redis.close);
  const audit = createAuditLog({ store });
  onClose(audit.close);
  const tenants = await openTenants({ store, audit });
  const keys = await openKeys({
    store,
    audit,
    adminKey: readSecret(env, 'SLUICE_ADMIN_KEY'),
    counters: redis?.counters,
  });
  onClose(keys.close);
  const jobs = createJobs({ store });
  onClose(jobs.close);
  const webhooks = await openWebhooks({ store, audit, jobs, allowedHosts: settings.webhooks.allowed_hosts });
  const secrets = {
    alertSecret: readSecret(env, 'SLUICE_ALERT_SECRET'),
    pagerDutyKey: readSecret(env, 'SLUICE_PAGERDUTY_KEY'),
  };
  const alerts = createAlerts({ store, webhooks, settings: settings.monitoring, fetch, ...secrets });
  onClose(alerts.close);
  const rollups = createRollups(store);
  onClose(rollups.stop);

  function checkRegion(tenant: string): void {
    const region = tenants.get(tenant)?.region;
    if (!region || region.toLowerCase() === settings.region?.toLowerCase()) return;
    throw new SluiceError(
      'wrong_region',
      `This tenant's content stays in the region ${region}, and this node is not in it.`,
    );
  }

  const vault = createVault(store, checkRegion);
  return {
    store,
    audit,
    tenants,
    keys,
    jobs,
    webhooks,
    vault,
    alerts,
    rollups,
    checkRegion,
    suites: createSuites(store, vault),
    confirmedBad: await loadConfirmedBad(store),
    metrics: createMetrics(store),
    sharedCache: redis?.cache,
  };
}
