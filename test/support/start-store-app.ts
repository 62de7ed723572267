import { onTestFinished } from 'vitest';
import { createAuditLog } from '../../src/audit/audit-log.js';
import { addAuditRoutes } from '../../src/audit/audit-routes.js';
import { addJobRoutes } from '../../src/jobs/job-routes.js';
import { createJobs } from '../../src/jobs/jobs.js';
import { createApp } from '../../src/server/create-app.js';
import type { Store } from '../../src/store/store.js';
import { openKeys } from '../../src/tenants/keys.js';
import { addTenantRoutes } from '../../src/tenants/tenant-routes.js';
import { openTenants } from '../../src/tenants/tenants.js';
import { addWebhookRoutes } from '../../src/webhooks/webhook-routes.js';
import { openWebhooks } from '../../src/webhooks/webhooks.js';

export const OPERATOR = 'operator-key-for-tests';

/** The routes that need a store and no pipeline. It stops when the current test ends. */
export async function startStoreApp(store: Store, allowedHosts: string[] = []) {
  const audit = createAuditLog({ store });
  const tenants = await openTenants({ store, audit });
  const keys = await openKeys({ store, audit, adminKey: OPERATOR });
  const jobs = createJobs({ store });
  const webhooks = await openWebhooks({ store, audit, jobs, allowedHosts });
  const app = await createApp({
    logger: store.logger,
    authenticate: keys.authenticate,
    tenantExists: tenants.exists,
    checkReady: audit.checkReady,
  });
  addAuditRoutes(app, { store, audit });
  addTenantRoutes(app, { tenants, keys });
  addJobRoutes(app, { jobs });
  addWebhookRoutes(app, { webhooks });
  onTestFinished(async () => {
    await Promise.all([app.close(), jobs.close(), keys.close()]);
  });

  function call(key: string, method: 'GET' | 'POST' | 'DELETE', url: string, payload?: object) {
    return app.inject({ method, url, payload, headers: { authorization: `Bearer ${key}` } });
  }
  return { app, audit, keys, webhooks, call };
}
