import { z } from 'zod';
import type { AuditLog } from '../audit/audit-log.js';
import type { App } from '../server/routes.js';
import type { Store } from '../store/store.js';
import type { Vault } from './vault.js';

export interface ContentRoutesOptions {
  store: Store;
  audit: AuditLog;
  vault: Vault;
}

export function addContentRoutes(app: App, { store, audit, vault }: ContentRoutesOptions): void {
  const config = { roles: ['admin'] } as const;

  const erasure = {
    body: z.strictObject({ user_id: z.string().min(1) }),
    response: { 200: z.object({ erased: z.int() }) },
  };
  app.post(
    '/v1/content/erase',
    { config, schema: { summary: "Erase a user's stored content", ...erasure } },
    ({ caller: { tenant, keyId: actor }, body }) =>
      store.transaction(async (tx) => {
        const userRef = audit.references.user(tenant, body.user_id);
        const after = { erased: await vault.eraseUser(tx, tenant, userRef) };
        await audit.appendEvent(tx, { tenant, type: 'content.erased', actor, subject: userRef, after });
        return after;
      }),
  );

  const response = { 200: z.object({ generation: z.int() }) };
  app.post(
    '/v1/content/rotate-key',
    { config, schema: { summary: "Rotate the tenant's content key", response } },
    ({ caller: { tenant, keyId: actor } }) =>
      store.transaction(async (tx) => {
        const generation = await vault.rotate(tx, tenant);
        await audit.appendEvent(tx, {
          tenant,
          type: 'content.key_rotated',
          actor,
          subject: tenant,
          before: { generation: generation - 1 },
          after: { generation },
        });
        return { generation };
      }),
  );
}
