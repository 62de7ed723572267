import { auditMigration } from '../audit/audit-migration.js';
import { contentMigration } from '../content/content-migration.js';
import { jobsMigration } from '../jobs/jobs-migration.js';
import { monitoringMigration } from '../monitoring/monitoring-migration.js';
import { releasesMigration } from '../releases/releases-migration.js';
import { reuseMigration } from '../reuse/reuse-migration.js';
import { reviewMigration } from '../review/review-migration.js';
import { tenantsMigration } from '../tenants/tenants-migration.js';
import { webhooksMigration } from '../webhooks/webhooks-migration.js';
import type { Migration } from './store.js';
import { storeMigration } from './store-migration.js';

/** In the order that they run. Add to the end. */
export const MIGRATIONS: readonly Migration[] = [
  storeMigration,
  auditMigration,
  tenantsMigration,
  jobsMigration,
  webhooksMigration,
  contentMigration,
  reuseMigration,
  releasesMigration,
  reviewMigration,
  monitoringMigration,
];
