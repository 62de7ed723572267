import { existsSync } from 'node:fs';
import { chmod, copyFile, mkdir, open, readdir, rename } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { sql } from 'kysely';
import { SluiceError } from '../errors.js';
import { MASTER_KEY_FILE } from './master-secret.js';
import { DATABASE_FILE } from './open-store.js';
import type { Store } from './store.js';

/** Makes `to` a data folder that holds one moment of the store. Reading it does not hold up a server. */
export async function backUpStore(
  store: Store,
  { dataDir, to }: { dataDir: string; to: string },
): Promise<void> {
  if (store.dialect === 'postgres')
    throw new SluiceError('invalid_config', 'Back up PostgreSQL with pg_dump.');
  await mkdir(to, { recursive: true, mode: 0o700 });
  if ((await readdir(to)).length > 0) throw new SluiceError('conflict', `The folder ${to} is not empty.`);
  const partial = resolve(to, `${DATABASE_FILE}.partial`);
  await sql`vacuum into ${partial}`.execute(store.db);
  await chmod(partial, 0o600);
  const file = await open(partial, 'r+');
  await file.sync().finally(() => file.close());
  const keyFile = join(dataDir, MASTER_KEY_FILE);
  if (existsSync(keyFile)) await copyFile(keyFile, join(to, MASTER_KEY_FILE));
  await rename(partial, join(to, DATABASE_FILE));
}
