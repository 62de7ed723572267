import { z } from 'zod';
import type { AuditLog } from '../audit/audit-log.js';
import type { Vault } from '../content/vault.js';
import type { Jobs } from '../jobs/jobs.js';
import type { Alerts } from '../monitoring/alerts.js';
import type { Suites } from '../releases/suites.js';
import type { ConfirmedBad } from '../reuse/confirmed-bad.js';
import type { Store } from '../store/store.js';
import type { Webhooks } from '../webhooks/webhooks.js';

export const reviewSettingsSchema = z.strictObject({
  lease_minutes: z.number().positive().default(10),
  max_open_cases: z.int().min(1).default(10_000).describe('For each tenant. Critical cases always get in.'),
  daily_exposure_cap: z
    .int()
    .min(1)
    .default(300)
    .describe('Cases whose content one reviewer may open in a day.'),
  reporting_url: z
    .url({ protocol: /^https?$/ })
    .optional()
    .describe('Receives the evidence package of each restricted case.'),
});

export type ReviewSettings = z.output<typeof reviewSettingsSchema>;

/** What the review loop is built on. */
export interface ReviewParts {
  store: Store;
  audit: AuditLog;
  jobs: Jobs;
  webhooks: Webhooks;
  vault: Vault;
  suites: Suites;
  confirmedBad: ConfirmedBad;
  alerts: Alerts;
  settings: ReviewSettings;
}
