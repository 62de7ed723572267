import { DAY, HOUR, MINUTE, WEEK } from '../clock.js';
import type { Jobs } from '../jobs/jobs.js';
import type { ServingPolicies } from '../releases/serving-policies.js';
import { countOpenCases } from '../review/review-statistics.js';
import { percent } from '../statistics/format-rate.js';
import type { Store } from '../store/store.js';
import type { Tenants } from '../tenants/tenants.js';
import type { Webhooks } from '../webhooks/webhooks.js';
import type { Alerts } from './alerts.js';
import { measureDrift } from './drift.js';
import type { MonitoringSettings } from './monitoring-settings.js';
import type { Rollups } from './rollups.js';
import { findSpike } from './spike.js';
import { gatherStatistics, weekStart } from './statistics.js';

const SPIKE_WINDOW = 5 * MINUTE;
const ALERTS_KEPT = 90 * DAY;

export interface WatchOptions {
  store: Store;
  jobs: Jobs;
  tenants: Tenants;
  webhooks: Webhooks;
  policies: ServingPolicies;
  rollups: Rollups;
  alerts: Alerts;
  settings: MonitoringSettings;
}

async function checkSpike(
  { store, rollups, alerts, policies, settings }: WatchOptions,
  tenant: string,
): Promise<void> {
  const now = store.clock();
  const from = now - SPIKE_WINDOW;
  const recent = await rollups.sum({ tenant, from, to: now + 1 });
  if (recent.size === 0) return;
  const spike = findSpike(
    recent,
    await rollups.sum({ tenant, from: from - 3 * HOUR, to: from }),
    settings.spike_factor,
  );
  if (!spike) return;
  const [main] = spike.breakdown;
  const summary = `The block rate is ${percent(spike.rate)} against a usual ${percent(spike.usual_rate)}, led by ${main?.category} from ${main?.source}.`;
  const details = { ...spike, policy_version: policies.live(tenant).version };
  alerts.raise({ kind: 'block_rate_spike', tenant, severity: 'error', summary, details });
}

async function checkQueues({ store, alerts, settings }: WatchOptions): Promise<void> {
  for (const { tenant, route, open } of await countOpenCases(store.db)) {
    if (open < settings.queue_depth) continue;
    const summary = `${open} cases are waiting in the ${route} queue.`;
    alerts.raise({
      kind: 'queue_depth',
      subject: route,
      tenant,
      severity: 'warning',
      summary,
      restricted: route === 'restricted',
    });
  }
}

async function checkDrift({ store, rollups, alerts, settings }: WatchOptions, tenant: string): Promise<void> {
  const drift = await measureDrift(store, rollups, tenant);
  const moved = (['scores', 'languages', 'categories'] as const).filter(
    (name) => (drift[name] ?? 0) >= settings.drift_threshold,
  );
  if (moved.length === 0) return;
  alerts.raise({
    kind: 'drift',
    tenant,
    severity: 'warning',
    summary: `Traffic has drifted in ${moved.join(' and ')}.`,
    details: drift,
  });
}

async function sendWeeklyReport({ store, rollups, webhooks }: WatchOptions, tenant: string): Promise<void> {
  const to = weekStart(store.clock());
  const week = { tenant, week_start: to - WEEK };
  if (
    await store.db
      .selectFrom('weekly_reports')
      .selectAll()
      .where((row) => row.and(week))
      .executeTakeFirst()
  )
    return;
  const data = await gatherStatistics(store, rollups, { tenant, from: week.week_start, to }, [
    'standard',
    'urgent',
  ]);
  await store.transaction(async (tx) => {
    await tx.insertInto('weekly_reports').values(week).execute();
    if (data.decisions > 0) await webhooks.emit({ tenant, type: 'report.weekly', data }, tx);
  });
}

export async function checkTraffic(options: WatchOptions): Promise<void> {
  await checkQueues(options);
  for (const { id } of options.tenants.list()) await checkSpike(options, id);
}

export async function checkTrends(options: WatchOptions): Promise<void> {
  const { store, tenants, rollups } = options;
  for (const { id } of tenants.list()) {
    await checkDrift(options, id);
    await sendWeeklyReport(options, id);
  }
  await rollups.prune();
  await store.db
    .deleteFrom('alerts')
    .where('created_at', '<', store.clock() - ALERTS_KEPT)
    .execute();
}

/** Schedules the checks that need every replica's counts. One replica runs each. */
export function startWatching(options: WatchOptions): void {
  options.jobs.every({ name: 'watch-traffic', everyMs: MINUTE, run: () => checkTraffic(options) });
  options.jobs.every({ name: 'watch-trends', everyMs: HOUR, run: () => checkTrends(options) });
}
