import { ExponentialBackoff, handleAll, retry } from 'cockatiel';
import { LRUCache } from 'lru-cache';
import { z } from 'zod';
import { isoTime, MINUTE } from '../clock.js';
import { SluiceError } from '../errors.js';
import { loggable } from '../logger.js';
import type { Store } from '../store/store.js';
import { timeOrderedId } from '../time-ordered-id.js';
import { signWebhook } from '../webhooks/sign-webhook.js';
import type { Webhooks } from '../webhooks/webhooks.js';
import type { MonitoringSettings } from './monitoring-settings.js';

const QUIET_MS = 5 * MINUTE;
const MAX_REMEMBERED = 10_000;
const TIMEOUT_MS = 10_000;
const RETRIES = 8;
const MAX_SUMMARY = 1024;

export const alertSchema = z.object({
  id: z.string(),
  kind: z.enum([
    'block_rate_spike',
    'drift',
    'detector_degraded',
    'audit_failure',
    'policy_store',
    'queue_depth',
    'missed_deadline',
    'critical_case',
    'canary_rolled_back',
    'reporting_failed',
  ]),
  severity: z.enum(['critical', 'error', 'warning']),
  summary: z.string(),
  tenant_id: z.string().nullable(),
  details: z.record(z.string(), z.unknown()).optional(),
  created_at: z.string(),
});

export type Alert = z.output<typeof alertSchema>;

export interface NewAlert extends Pick<Alert, 'kind' | 'severity' | 'summary' | 'details'> {
  /** Absent for the platform's own. */
  tenant?: string;
  /** Tells apart alerts of one kind, such as those of two detectors. */
  subject?: string;
  /** Kept from the tenant's webhooks and from all but its specialists. */
  restricted?: boolean;
}

export interface Alerts {
  /** Never throws or waits. A repeat within five minutes is dropped. */
  raise(alert: NewAlert): void;
  close(): Promise<void>;
}

export interface AlertsOptions {
  store: Store;
  webhooks: Webhooks;
  settings: MonitoringSettings;
  fetch: typeof fetch;
  alertSecret: string | undefined;
  pagerDutyKey: string | undefined;
}

/** The operator's alerts go straight out and not through the outbox, since the store may be what failed. */
export function createAlerts({
  store,
  webhooks,
  settings,
  fetch,
  alertSecret,
  pagerDutyKey,
}: AlertsOptions): Alerts {
  if (settings.alert_url && !alertSecret) {
    throw new SluiceError(
      'invalid_config',
      'monitoring.alert_url needs SLUICE_ALERT_SECRET, to sign alerts with.',
    );
  }
  const { logger, clock } = store;
  const lastRaised = new LRUCache<string, number>({ max: MAX_REMEMBERED });
  const retrying = retry(handleAll, {
    maxAttempts: RETRIES,
    backoff: new ExponentialBackoff({ initialDelay: 500 }),
  }).dangerouslyUnref();
  const closing = new AbortController();
  let saving = Promise.resolve();

  async function post(url: string, body: string, headers: () => Record<string, string>): Promise<void> {
    await retrying.execute(async () => {
      const response = await fetch(url, {
        method: 'POST',
        body,
        headers: headers(),
        signal: AbortSignal.timeout(TIMEOUT_MS),
      });
      await response.body?.cancel();
      if (!response.ok) throw new SluiceError('upstream_failed', `The receiver answered ${response.status}.`);
    }, closing.signal);
  }

  async function page(alert: Alert, key: string): Promise<void> {
    if (!pagerDutyKey) return;
    const { summary, severity, kind, tenant_id: group, created_at: timestamp, details } = alert;
    const payload = {
      summary: summary.slice(0, MAX_SUMMARY),
      source: 'sluice',
      severity,
      timestamp,
      class: kind,
      group: group ?? undefined,
      custom_details: details,
    };
    const body = JSON.stringify({
      routing_key: pagerDutyKey,
      event_action: 'trigger',
      dedup_key: key,
      payload,
    });
    await post(settings.pagerduty_url, body, () => ({ 'content-type': 'application/json' }));
  }

  async function notify(alert: Alert): Promise<void> {
    if (!settings.alert_url || !alertSecret) return;
    const body = JSON.stringify({ type: 'alert.raised', timestamp: alert.created_at, data: alert });
    await post(settings.alert_url, body, () =>
      signWebhook(alertSecret, { id: alert.id, body, now: clock() }),
    );
  }

  function save(alert: Alert, restricted: boolean): Promise<void> {
    const { id, tenant_id: tenant } = alert;
    return store.transaction(async (tx) => {
      await tx
        .insertInto('alerts')
        .values({
          id,
          tenant,
          restricted: Number(restricted),
          body: JSON.stringify(alert),
          created_at: clock(),
        })
        .execute();
      if (tenant && !restricted) await webhooks.emit({ tenant, type: 'alert.raised', data: alert }, tx);
    });
  }

  const lost = (error: unknown): void =>
    logger.error({ error: loggable(error) }, 'An alert was not delivered');

  return {
    raise({ tenant, subject, restricted = false, ...rest }) {
      const key = ['sluice', rest.kind, tenant, subject].filter(Boolean).join('/');
      const now = clock();
      if (now - (lastRaised.get(key) ?? Number.NEGATIVE_INFINITY) < QUIET_MS) return;
      lastRaised.set(key, now);
      const alert = {
        id: `alert_${timeOrderedId(now)}`,
        ...rest,
        tenant_id: tenant ?? null,
        created_at: isoTime(now),
      };
      logger.warn({ kind: alert.kind, tenant }, alert.summary);
      page(alert, key).catch(lost);
      notify(alert).catch(lost);
      saving = saving.then(() => save(alert, restricted)).catch(lost);
    },
    close() {
      closing.abort();
      return saving;
    },
  };
}
