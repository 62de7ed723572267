import { type SelectQueryBuilder, sql } from 'kysely';
import type { Db, Dialect, Tx } from './store.js';

type Callback = () => void | Promise<void>;

const callbacks = new WeakMap<Tx, Set<Callback>>();

/** Runs `callback`, which must not throw, once `tx` has committed and before `store.transaction` resolves. */
export function afterCommit(tx: Tx, callback: Callback): void {
  callbacks.get(tx)?.add(callback);
}

export async function runTransaction<Result>(db: Db, work: (tx: Tx) => Promise<Result>): Promise<Result> {
  const waiting = new Set<Callback>();
  const result = await db.transaction().execute((tx) => {
    callbacks.set(tx, waiting);
    return work(tx);
  });
  for (const callback of waiting) await callback();
  return result;
}

/** If `work` throws, its writes are undone and the transaction can go on. */
export async function withSavepoint(tx: Tx, work: (tx: Tx) => Promise<unknown>): Promise<void> {
  const around = callbacks.get(tx);
  const inside = new Set<Callback>();
  await sql`savepoint part`.execute(tx);
  callbacks.set(tx, inside);
  try {
    await work(tx);
    for (const callback of inside) around?.add(callback);
  } catch (error) {
    await sql`rollback to savepoint part`.execute(tx);
    throw error;
  } finally {
    if (around) callbacks.set(tx, around);
    await sql`release savepoint part`.execute(tx);
  }
}

/** Makes transactions that name the same lock take turns. On SQLite they all do already. */
export async function takeLock(tx: Tx, dialect: Dialect, name: string): Promise<void> {
  if (dialect === 'postgres')
    await sql`select pg_advisory_xact_lock(hashtextextended(${name}, 0))`.execute(tx);
}

/** Selects rows to claim, passing over those that another replica is claiming. */
export function skipLocked<Schema, Table extends keyof Schema, Row>(
  query: SelectQueryBuilder<Schema, Table, Row>,
  dialect: Dialect,
): SelectQueryBuilder<Schema, Table, Row> {
  return dialect === 'postgres' ? query.forUpdate().skipLocked() : query;
}
