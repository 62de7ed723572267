import { randomBytes } from 'node:crypto';
import { decrypt, encrypt } from '../store/cipher.js';
import type { Db, Store, Tx } from '../store/store.js';

const KEY_BYTES = 32;

export interface ContentKey {
  generation: number;
  key: Buffer;
}

export interface ContentKeys {
  /** Makes the tenant's first key if it has none. */
  current(tx: Tx, tenant: string): Promise<ContentKey>;
  ofGeneration(db: Db, tenant: string, generation: number): Promise<Buffer>;
  add(tx: Tx, tenant: string, generation: number): Promise<void>;
}

/** Each tenant has random keys of its own, stored wrapped by the master secret. */
export function createContentKeys({ deriveKey, clock }: Store): ContentKeys {
  const wrappingKey = deriveKey('content-keys');
  const owner = (tenant: string, generation: number): string => `${tenant}/${generation}`;

  async function add(tx: Tx, tenant: string, generation: number): Promise<void> {
    const wrapped = encrypt(wrappingKey, randomBytes(KEY_BYTES), owner(tenant, generation));
    await tx
      .insertInto('content_keys')
      .values({ tenant, generation, wrapped, created_at: clock() })
      .onConflict((conflict) => conflict.doNothing())
      .execute();
  }

  async function current(tx: Tx, tenant: string): Promise<ContentKey> {
    const row = await tx
      .selectFrom('content_keys')
      .selectAll()
      .where('tenant', '=', tenant)
      .orderBy('generation', 'desc')
      .limit(1)
      .executeTakeFirst();
    if (row)
      return {
        generation: row.generation,
        key: decrypt(wrappingKey, row.wrapped, owner(tenant, row.generation)),
      };
    await add(tx, tenant, 1);
    return current(tx, tenant);
  }

  return {
    add,
    current,
    async ofGeneration(db, tenant, generation) {
      const { wrapped } = await db
        .selectFrom('content_keys')
        .select('wrapped')
        .where((row) => row.and({ tenant, generation }))
        .executeTakeFirstOrThrow();
      return decrypt(wrappingKey, wrapped, owner(tenant, generation));
    },
  };
}
