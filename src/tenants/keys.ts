import { hash, randomBytes } from 'node:crypto';
import { z } from 'zod';
import { SYSTEM_ACTOR } from '../audit/append-event.js';
import type { AuditLog } from '../audit/audit-log.js';
import { SluiceError } from '../errors.js';
import type { Store, Tx } from '../store/store.js';
import { takeLock } from '../store/transaction.js';
import { timeOrderedId } from '../time-ordered-id.js';
import { type Caller, DEFAULT_TENANT, ROLES } from './caller.js';
import { createRateLimiter, type SharedCounters } from './rate-limiter.js';
import type { KeyRow } from './tenants-migration.js';

const TOPIC = 'keys';
const KEY_BYTES = 32;
/** Requests a second. */
export const DEFAULT_RATE_LIMIT = 20_000;
const OPERATOR_RATE_LIMIT = 1_000_000;

export const keySchema = z.object({
  id: z.string(),
  tenant_id: z.string(),
  role: z.enum([...ROLES, 'operator']),
  name: z.string().nullable(),
  rate_limit: z.int().describe('Requests a second.'),
  created_at: z.iso.datetime(),
  revoked_at: z.iso.datetime().nullable(),
});

export type Key = z.output<typeof keySchema>;
export type NewKey = Pick<Caller, 'tenant' | 'role'> & { name?: string | null; rateLimit?: number };

export interface Keys {
  /** From memory. Throws `invalid_api_key` or `rate_limited`. */
  authenticate(key: string): Caller;
  /** The only time that the key itself is seen. */
  create(key: NewKey, actor: string): Promise<Key & { key: string }>;
  list(tenant: string): Promise<Key[]>;
  /** Without `tenant`, any tenant's key can be revoked. */
  revoke(which: { id: string; tenant?: string }, actor: string): Promise<Key>;
  /** Makes the operator's key if none is set or stored, and returns it for printing. */
  ensureOperatorKey(): Promise<string | undefined>;
  /** Revokes the stored operator's key, and returns a new one. */
  resetOperatorKey(): Promise<string>;
  close(): Promise<void>;
}

export interface KeysOptions {
  store: Store;
  audit: AuditLog;
  /** SLUICE_ADMIN_KEY. It is never stored, and while it is set no stored operator's key works. */
  adminKey?: string;
  counters?: SharedCounters;
}

/** Keys are long and random, so a slow hash would add nothing. */
function hashKey(key: string): string {
  return hash('sha256', key, 'base64url');
}

function toKey({ id, tenant, role, name, rate_limit, created_at, revoked_at }: KeyRow): Key {
  return {
    id,
    tenant_id: tenant,
    role,
    name,
    rate_limit: rate_limit ?? (role === 'operator' ? OPERATOR_RATE_LIMIT : DEFAULT_RATE_LIMIT),
    created_at: new Date(created_at).toISOString(),
    revoked_at: revoked_at === null ? null : new Date(revoked_at).toISOString(),
  };
}

export async function openKeys({ store, audit, adminKey, counters }: KeysOptions): Promise<Keys> {
  let byHash = new Map<string, { caller: Caller; rateLimit: number }>();

  await store.changes.subscribe(TOPIC, async () => {
    const rows = await store.db.selectFrom('api_keys').selectAll().where('revoked_at', 'is', null).execute();
    byHash = new Map();
    for (const row of rows) {
      if (adminKey && row.role === 'operator') continue;
      const caller = { keyId: row.id, tenant: row.tenant, role: row.role };
      byHash.set(row.hash, { caller, rateLimit: toKey(row).rate_limit });
    }
    if (!adminKey) return;
    const caller = { keyId: 'operator', tenant: DEFAULT_TENANT, role: 'operator' } as const;
    byHash.set(hashKey(adminKey), { caller, rateLimit: OPERATOR_RATE_LIMIT });
  });
  const limiter = createRateLimiter({ clock: store.clock, logger: store.logger, counters });

  async function insert(
    tx: Tx,
    { tenant, role, name = null, rateLimit }: NewKey,
    actor: string,
  ): Promise<Key & { key: string }> {
    const key = `sluice_${randomBytes(KEY_BYTES).toString('hex')}`;
    const now = store.clock();
    const id = `key_${timeOrderedId(now)}`;
    const row = {
      id,
      tenant,
      role,
      name,
      hash: hashKey(key),
      rate_limit: rateLimit ?? null,
      created_at: now,
      revoked_at: null,
    };
    await tx.insertInto('api_keys').values(row).execute();
    await audit.appendEvent(tx, { tenant, type: 'key.created', actor, subject: id, after: toKey(row) });
    await store.changes.publish(tx, TOPIC);
    return { ...toKey(row), key };
  }

  async function revokeRow(tx: Tx, row: KeyRow, actor: string): Promise<Key> {
    if (row.revoked_at !== null) return toKey(row);
    const change = { revoked_at: store.clock() };
    const after = toKey({ ...row, ...change });
    await tx.updateTable('api_keys').set(change).where('id', '=', row.id).execute();
    await audit.appendEvent(tx, {
      tenant: row.tenant,
      type: 'key.revoked',
      actor,
      subject: row.id,
      before: toKey(row),
      after,
    });
    await store.changes.publish(tx, TOPIC);
    return after;
  }

  async function lockOperatorKeys(tx: Tx): Promise<KeyRow[]> {
    await takeLock(tx, store.dialect, 'operator key');
    return tx
      .selectFrom('api_keys')
      .selectAll()
      .where('role', '=', 'operator')
      .where('revoked_at', 'is', null)
      .execute();
  }

  async function insertOperatorKey(tx: Tx): Promise<string> {
    return (await insert(tx, { tenant: DEFAULT_TENANT, role: 'operator' }, SYSTEM_ACTOR)).key;
  }

  return {
    close: limiter.stop,
    authenticate(key) {
      const known = byHash.get(hashKey(key));
      if (!known) throw new SluiceError('invalid_api_key', 'The key is unknown or revoked.');
      limiter.take(known.caller.keyId, known.rateLimit);
      return known.caller;
    },
    create: (key, actor) => store.transaction((tx) => insert(tx, key, actor)),
    async list(tenant) {
      const keys = store.db.selectFrom('api_keys').selectAll().where('tenant', '=', tenant);
      return (await keys.where('role', '<>', 'operator').orderBy('id').execute()).map(toKey);
    },
    revoke: ({ id, tenant }, actor) =>
      store.transaction(async (tx) => {
        const row = await tx
          .selectFrom('api_keys')
          .selectAll()
          .where((key) => key.and({ id, tenant }))
          .executeTakeFirst();
        if (!row || row.role === 'operator') throw new SluiceError('not_found', 'There is no such key.');
        return revokeRow(tx, row, actor);
      }),
    async ensureOperatorKey() {
      if (adminKey) return undefined;
      return store.transaction(async (tx) =>
        (await lockOperatorKeys(tx)).length > 0 ? undefined : insertOperatorKey(tx),
      );
    },
    resetOperatorKey: () =>
      store.transaction(async (tx) => {
        for (const row of await lockOperatorKeys(tx)) await revokeRow(tx, row, SYSTEM_ACTOR);
        return insertOperatorKey(tx);
      }),
  };
}
