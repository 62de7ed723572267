import { sql } from 'kysely';
import { WEEK } from '../clock.js';
import type { Tx } from '../store/store.js';
import { takeLock } from '../store/transaction.js';
import { idPrefixAt } from '../time-ordered-id.js';

export function weekOf(time: number): number {
  return Math.floor(time / WEEK);
}

/** PostgreSQL keeps a week of decisions in each partition. Ids begin with their time, so they are the key. */
export async function addPartitions(tx: Tx, weeks: Iterable<number>): Promise<void> {
  await takeLock(tx, 'postgres', 'partitions');
  for (const week of weeks) {
    const start = week * WEEK;
    const name = `decisions_${new Date(start).toISOString().slice(0, 10).replaceAll('-', '_')}`;
    const { rows } =
      await sql`select 1 from pg_tables where schemaname = current_schema() and tablename = ${name}`.execute(
        tx,
      );
    if (rows.length > 0) continue;
    // Attaching a table does not block readers and writers, as `create table … partition of` would.
    await sql`create table ${sql.id(name)} (like decisions)`.execute(tx);
    await sql`alter table decisions attach partition ${sql.id(name)}
      for values from (${sql.lit(idPrefixAt(start))}) to (${sql.lit(idPrefixAt(start + WEEK))})`.execute(tx);
  }
}
