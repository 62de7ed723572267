import { sql } from 'kysely';
import { SluiceError } from '../errors.js';
import { MIGRATIONS } from './migrations.js';
import type { Dialect, Tx } from './store.js';

/** Applies what is missing. `tx` must hold the start-up lock. */
export async function migrate(tx: Tx, dialect: Dialect, now: number): Promise<void> {
  await sql`create table if not exists migrations (name text primary key, applied_at bigint not null)`.execute(
    tx,
  );
  const applied = (await tx.selectFrom('migrations').select('name').execute()).map(({ name }) => name);
  const unknown = applied.find((name) => !MIGRATIONS.some((migration) => migration.name === name));
  if (unknown) {
    throw new SluiceError(
      'invalid_config',
      `This store was written by a newer release of Sluice (migration ${unknown}). Upgrade, or restore a backup.`,
    );
  }
  for (const { name, up } of MIGRATIONS) {
    if (applied.includes(name)) continue;
    await up(tx, dialect);
    await tx.insertInto('migrations').values({ name, applied_at: now }).execute();
  }
}
