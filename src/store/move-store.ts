import { sql } from 'kysely';
import { SluiceError } from '../errors.js';
import { insertRows } from './insert-rows.js';
import type { Store, Tx } from './store.js';

const PAGE_ROWS = 500;
/** Opening the target has filled these already. */
const OWN_TABLES = ['migrations', 'store_settings'];

type Row = Record<string, unknown>;

export interface MoveOptions {
  from: Store;
  to: Store;
  /** Makes room for a page of rows, such as their partitions. */
  prepare(tx: Tx, table: string, rows: Row[]): Promise<void>;
}

async function copyTable(
  source: Tx,
  target: Tx,
  table: string,
  prepare: MoveOptions['prepare'],
): Promise<number> {
  const existing = await sql`select 1 from ${sql.table(table)} limit 1`.execute(target);
  if (existing.rows.length > 0)
    throw new SluiceError('conflict', `The target is in use: its table ${table} has rows.`);
  let copied = 0;
  let position: unknown = 0;
  while (true) {
    const { rows } = await sql<Row>`select rowid as _position, * from ${sql.table(table)}
      where rowid > ${position} order by rowid limit ${PAGE_ROWS}`.execute(source);
    const last = rows.at(-1);
    if (!last) return copied;
    const columns = Object.keys(last).slice(1);
    await prepare(target, table, rows);
    await insertRows(target, 'postgres', {
      table,
      columns,
      values: rows.map((row) => columns.map((name) => row[name])),
    });
    copied += rows.length;
    position = last._position;
  }
}

/** Copies every table of an embedded store, or nothing, to an empty PostgreSQL one. Returns the rows by table. */
export async function moveStore({ from, to, prepare }: MoveOptions): Promise<Record<string, number>> {
  const tables = (await from.db.introspection.getTables()).filter(
    ({ name, isView }) => !isView && !OWN_TABLES.includes(name),
  );
  return from.transaction((source) =>
    to.transaction(async (target) => {
      const counts: Record<string, number> = {};
      for (const { name } of tables) counts[name] = await copyTable(source, target, name, prepare);
      return counts;
    }),
  );
}
