import { z } from 'zod';
import type { AuditLog } from '../audit/audit-log.js';
import { SluiceError } from '../errors.js';
import { checkUrl } from '../network/check-url.js';
import { decrypt, encrypt } from '../store/cipher.js';
import type { Store } from '../store/store.js';
import { timeOrderedId } from '../time-ordered-id.js';
import { makeWebhookSecret } from './sign-webhook.js';
import type { EndpointRow } from './webhooks-migration.js';

const TOPIC = 'webhooks';
const MAX_ENDPOINTS = 20;

export const endpointSchema = z.object({
  id: z.string(),
  tenant_id: z.string(),
  url: z.string(),
  events: z.array(z.string()).describe('Empty for all.'),
  created_at: z.iso.datetime(),
  disabled_at: z.iso.datetime().nullable(),
});

export type Endpoint = z.output<typeof endpointSchema>;
export type SecretEndpoint = Endpoint & { secret: string };

export interface Endpoints {
  /** From memory. */
  list(tenant: string): SecretEndpoint[];
  create(endpoint: { tenant: string; url: string; events: string[] }, actor: string): Promise<SecretEndpoint>;
  remove(endpoint: Endpoint, actor: string): Promise<void>;
  disable(endpoint: Endpoint, actor: string): Promise<void>;
}

export interface EndpointsOptions {
  store: Store;
  audit: AuditLog;
  /** Private hosts that endpoints may name. */
  allowedHosts?: readonly string[];
}

/** For the audit log, without the path and query, which can be a credential. */
function summarise({ url, events, disabled_at }: Endpoint): object {
  return { origin: new URL(url).origin, events, disabled_at };
}

export async function openEndpoints({
  store,
  audit,
  allowedHosts = [],
}: EndpointsOptions): Promise<Endpoints> {
  const key = store.deriveKey('webhook endpoints');
  let byTenant = new Map<string, SecretEndpoint[]>();

  function toEndpoint(row: EndpointRow): SecretEndpoint {
    return {
      id: row.id,
      tenant_id: row.tenant,
      ...(JSON.parse(decrypt(key, row.target, row.id).toString()) as { url: string; secret: string }),
      events: JSON.parse(row.events),
      created_at: new Date(row.created_at).toISOString(),
      disabled_at: row.disabled_at === null ? null : new Date(row.disabled_at).toISOString(),
    };
  }

  function list(tenant: string): SecretEndpoint[] {
    return byTenant.get(tenant) ?? [];
  }

  await store.changes.subscribe(TOPIC, async () => {
    const rows = await store.db.selectFrom('webhook_endpoints').selectAll().orderBy('id').execute();
    const endpoints = rows.map(toEndpoint);
    byTenant = new Map();
    for (const endpoint of endpoints)
      byTenant.set(endpoint.tenant_id, [...list(endpoint.tenant_id), endpoint]);
  });

  return {
    list,

    async create({ tenant, url, events }, actor) {
      if (list(tenant).length >= MAX_ENDPOINTS) {
        throw new SluiceError('conflict', `A tenant can have ${MAX_ENDPOINTS} endpoints. Delete one first.`);
      }
      const now = store.clock();
      const id = `wh_${timeOrderedId(now)}`;
      const target = encrypt(
        key,
        JSON.stringify({ url: checkUrl(url, allowedHosts).href, secret: makeWebhookSecret() }),
        id,
      );
      const row = { id, tenant, target, events: JSON.stringify(events), created_at: now, disabled_at: null };
      const endpoint = toEndpoint(row);
      await store.transaction(async (tx) => {
        await tx.insertInto('webhook_endpoints').values(row).execute();
        await audit.appendEvent(tx, {
          tenant,
          type: 'webhook.created',
          actor,
          subject: id,
          after: summarise(endpoint),
        });
        await store.changes.publish(tx, TOPIC);
      });
      return endpoint;
    },

    remove: (endpoint, actor) =>
      store.transaction(async (tx) => {
        const { id, tenant_id: tenant } = endpoint;
        await tx.deleteFrom('webhook_endpoints').where('id', '=', id).execute();
        await audit.appendEvent(tx, {
          tenant,
          type: 'webhook.deleted',
          actor,
          subject: id,
          before: summarise(endpoint),
        });
        await store.changes.publish(tx, TOPIC);
      }),

    disable: (endpoint, actor) =>
      store.transaction(async (tx) => {
        const { id, tenant_id: tenant } = endpoint;
        const now = store.clock();
        const { numUpdatedRows } = await tx
          .updateTable('webhook_endpoints')
          .set({ disabled_at: now })
          .where('id', '=', id)
          .where('disabled_at', 'is', null)
          .executeTakeFirstOrThrow();
        if (!numUpdatedRows) return;
        const after = summarise({ ...endpoint, disabled_at: new Date(now).toISOString() });
        await audit.appendEvent(tx, {
          tenant,
          type: 'webhook.disabled',
          actor,
          subject: id,
          before: summarise(endpoint),
          after,
        });
        await store.changes.publish(tx, TOPIC);
      }),
  };
}
