import { DAY, HOUR } from '../clock.js';
import { decrypt, encrypt } from '../store/cipher.js';
import type { Db, Store, Tx } from '../store/store.js';
import type { Tables } from '../store/tables.js';
import { createContentKeys } from './content-keys.js';

const RESEAL_BATCH = 50;
const KEY_LIFETIME = 90 * DAY;

export interface Deposit {
  id: string;
  tenant: string;
  value: unknown;
  /** The keyed reference to the user whose request erases it. */
  userRef: string | null;
  expiresAt: number;
  held?: boolean;
}

/** The only place where users' content is kept. It knows nothing of roles: callers check those, and audit. */
export interface Vault {
  put(tx: Tx, deposit: Deposit): Promise<void>;
  /** Undefined once erased. */
  get<Value>(tenant: string, id: string, db?: Db): Promise<Value | undefined>;
  setHeld(tx: Tx, tenant: string, ids: string[], held: boolean): Promise<void>;
  /** Never revives what has expired, or what its owner asked to have erased. */
  keepUntil(tx: Tx, tenant: string, id: string, time: number): Promise<void>;
  erase(tx: Tx, tenant: string, id: string): Promise<void>;
  /** Erases all that is not under a hold, and returns how many items that was. */
  eraseUser(tx: Tx, tenant: string, userRef: string): Promise<number>;
  /** New content uses the new key at once. `maintain` re-encrypts the rest. */
  rotate(tx: Tx, tenant: string): Promise<number>;
  /** Erases what has expired, rotates old keys, re-encrypts, and destroys keys that nothing needs. */
  maintain(): Promise<void>;
}

export function createVault(store: Store, checkRegion: (tenant: string) => void): Vault {
  const { db, clock } = store;
  const keys = createContentKeys(store);

  async function open(reader: Db, { id, tenant, generation, sealed }: Tables['contents']): Promise<Buffer> {
    return decrypt(await keys.ofGeneration(reader, tenant, generation), sealed, id);
  }

  async function rotate(tx: Tx, tenant: string): Promise<number> {
    const generation = (await keys.current(tx, tenant)).generation + 1;
    await keys.add(tx, tenant, generation);
    return generation;
  }

  async function resealSome(tx: Tx, tenant: string, generation: number): Promise<number> {
    const current = await keys.current(tx, tenant);
    const rows = await tx
      .selectFrom('contents')
      .selectAll()
      .where((row) => row.and({ tenant, generation }))
      .limit(RESEAL_BATCH)
      .execute();
    for (const row of rows) {
      const sealed = encrypt(current.key, await open(tx, row), row.id);
      await tx
        .updateTable('contents')
        .set({ sealed, generation: current.generation })
        .where('id', '=', row.id)
        .execute();
    }
    return rows.length;
  }

  async function maintainKeys(): Promise<void> {
    const all = await db
      .selectFrom('content_keys')
      .select(['tenant', 'generation', 'created_at'])
      .orderBy('tenant')
      .orderBy('generation')
      .execute();
    for (const [index, { tenant, generation, created_at: createdAt }] of all.entries()) {
      const successor = all[index + 1];
      if (successor?.tenant !== tenant) {
        if (createdAt < clock() - KEY_LIFETIME) await store.transaction((tx) => rotate(tx, tenant));
        continue;
      }
      let resealed: number;
      do resealed = await store.transaction((tx) => resealSome(tx, tenant, generation));
      while (resealed > 0);
      // A write that began just before the rotation may still arrive under the old key.
      if (successor.created_at > clock() - HOUR) continue;
      await db
        .deleteFrom('content_keys')
        .where((row) => row.and({ tenant, generation }))
        .execute();
    }
  }

  return {
    rotate,
    async put(tx, { id, tenant, value, userRef, expiresAt, held = false }) {
      checkRegion(tenant);
      const { generation, key } = await keys.current(tx, tenant);
      const sealed = encrypt(key, JSON.stringify(value), id);
      await tx
        .insertInto('contents')
        .values({
          id,
          tenant,
          generation,
          sealed,
          user_ref: userRef,
          held: Number(held),
          expires_at: expiresAt,
        })
        .execute();
    },
    async get(tenant, id, reader = db) {
      checkRegion(tenant);
      const row = await reader
        .selectFrom('contents')
        .selectAll()
        .where((row) => row.and({ tenant, id }))
        .executeTakeFirst();
      if (!row || (!row.held && row.expires_at <= clock())) return undefined;
      return JSON.parse((await open(reader, row)).toString());
    },
    async setHeld(tx, tenant, ids, held) {
      await tx
        .updateTable('contents')
        .set({ held: Number(held) })
        .where('tenant', '=', tenant)
        .where('id', 'in', ids)
        .execute();
    },
    async keepUntil(tx, tenant, id, time) {
      await tx
        .updateTable('contents')
        .set({ expires_at: time })
        .where((row) => row.and({ tenant, id }))
        .where('expires_at', '<', time)
        .where('expires_at', '>', clock())
        .execute();
    },
    async erase(tx, tenant, id) {
      await tx
        .deleteFrom('contents')
        .where((row) => row.and({ tenant, id, held: 0 }))
        .execute();
    },
    async eraseUser(tx, tenant, userRef) {
      const owned = { tenant, user_ref: userRef };
      const erased = await tx
        .deleteFrom('contents')
        .where((row) => row.and({ ...owned, held: 0 }))
        .returning('id')
        .execute();
      // What is held goes as soon as its hold is lifted.
      await tx
        .updateTable('contents')
        .set({ expires_at: clock() })
        .where((row) => row.and(owned))
        .execute();
      return erased.length;
    },
    async maintain() {
      await db.deleteFrom('contents').where('held', '=', 0).where('expires_at', '<=', clock()).execute();
      await maintainKeys();
    },
  };
}
