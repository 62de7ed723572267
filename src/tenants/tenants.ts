import { z } from 'zod';
import { SYSTEM_ACTOR } from '../audit/append-event.js';
import type { AuditLog } from '../audit/audit-log.js';
import { hasErrorCode, SluiceError } from '../errors.js';
import type { Store } from '../store/store.js';
import { DEFAULT_TENANT } from './caller.js';

const TOPIC = 'tenants';

const slug = z
  .string()
  .regex(/^[A-Za-z0-9][\w.-]{0,63}$/, 'Use up to 64 letters, digits, dots, hyphens and underscores');

export const newTenantSchema = z.strictObject({
  id: slug,
  name: z.string().max(200).nullish(),
  region: slug.nullish().describe("Where the tenant's content may be stored. It cannot be changed."),
});

export const tenantSchema = z.object({
  id: z.string(),
  name: z.string().nullable(),
  region: z.string().nullable(),
  created_at: z.iso.datetime(),
});

export type Tenant = z.output<typeof tenantSchema>;

export interface Tenants {
  /** From memory. */
  get(id: string): Tenant | undefined;
  list(): Tenant[];
  /** Also finds a tenant that another replica made a moment ago. */
  exists(id: string): Promise<boolean>;
  create(tenant: z.output<typeof newTenantSchema>, actor: string): Promise<Tenant>;
}

/** Loads the tenants, and makes `default` in a new store. */
export async function openTenants({ store, audit }: { store: Store; audit: AuditLog }): Promise<Tenants> {
  let byId = new Map<string, Tenant>();

  await store.changes.subscribe(TOPIC, async () => {
    const rows = await store.db.selectFrom('tenants').selectAll().orderBy('created_at').execute();
    byId = new Map(
      rows.map((row) => [row.id, { ...row, created_at: new Date(row.created_at).toISOString() }]),
    );
  });

  const tenants: Tenants = {
    get: (id) => byId.get(id),
    list: () => [...byId.values()],
    async exists(id) {
      if (!byId.has(id)) await store.changes.refresh();
      return byId.has(id);
    },
    create: ({ id, name = null, region = null }, actor) =>
      store.transaction(async (tx) => {
        const row = { id, name, region, created_at: store.clock() };
        const { numInsertedOrUpdatedRows } = await tx
          .insertInto('tenants')
          .values(row)
          .onConflict((conflict) => conflict.doNothing())
          .executeTakeFirstOrThrow();
        if (!numInsertedOrUpdatedRows)
          throw new SluiceError('conflict', `The tenant ${id} exists already.`, { param: 'id' });
        const after = { ...row, created_at: new Date(row.created_at).toISOString() };
        await audit.appendEvent(tx, { tenant: id, type: 'tenant.created', actor, subject: id, after });
        await store.changes.publish(tx, TOPIC);
        return after;
      }),
  };

  if (!byId.has(DEFAULT_TENANT)) {
    await tenants.create({ id: DEFAULT_TENANT }, SYSTEM_ACTOR).catch((error: unknown) => {
      if (!hasErrorCode(error, 'conflict')) throw error;
      return store.changes.refresh();
    });
  }
  return tenants;
}
