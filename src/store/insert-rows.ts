import { CompiledQuery } from 'kysely';
import type { Dialect, Tx } from './store.js';

const MAX_POSTGRES_PARAMETERS = 60_000;

export interface Rows {
  table: string;
  columns: readonly string[];
  values: readonly (readonly unknown[])[];
}

/** Inserts in bulk without the query builder, whose work for each value would outweigh the database's. */
export async function insertRows(tx: Tx, dialect: Dialect, { table, columns, values }: Rows): Promise<void> {
  if (values.length === 0) return;
  const insert = `insert into "${table}" ("${columns.join('", "')}") values`;
  if (dialect === 'sqlite') {
    await tx.executeQuery(CompiledQuery.raw(`${insert} (${columns.map(() => '?').join()})`, [...values]));
    return;
  }
  const rowsAtOnce = Math.floor(MAX_POSTGRES_PARAMETERS / columns.length);
  for (let start = 0; start < values.length; start += rowsAtOnce) {
    const parameters: unknown[] = [];
    const tuples = values
      .slice(start, start + rowsAtOnce)
      .map((row) => `(${row.map((value) => `$${parameters.push(value)}`).join()})`);
    await tx.executeQuery(CompiledQuery.raw(`${insert} ${tuples.join()}`, parameters));
  }
}
