import { closeSync, existsSync, mkdirSync, openSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { Kysely, type Dialect as KyselyDialect } from 'kysely';
import type { Logger } from 'pino';
import type { Clock } from '../clock.js';
import { SluiceError } from '../errors.js';
import { createChangeFeed } from './change-feed.js';
import { deriveKey, settleMasterSecret } from './master-secret.js';
import { migrate } from './migrate.js';
import { sqliteDialect } from './sqlite-dialect.js';
import type { Store } from './store.js';
import type { Tables } from './tables.js';
import { runTransaction, takeLock } from './transaction.js';

export const DATABASE_FILE = 'sluice.db';

export interface StoreOptions {
  dataDir: string;
  /** A PostgreSQL URL. Without one the store is a SQLite file in `dataDir`. */
  database?: string;
  logger: Logger;
  clock?: Clock;
  /** Where SLUICE_MASTER_KEY and SLUICE_MASTER_KEY_FILE are looked for. */
  env?: NodeJS.ProcessEnv;
  /** Refuse to make a new store, so that a mistyped path is not taken for an empty record. */
  mustExist?: boolean;
}

async function connect({ dataDir, database, mustExist }: StoreOptions): Promise<KyselyDialect> {
  if (database) return (await import('./postgres-dialect.js')).postgresDialect(database);
  const file = resolve(join(dataDir, DATABASE_FILE));
  if (existsSync(file)) return sqliteDialect(file);
  if (mustExist) throw new SluiceError('not_found', `There is no Sluice store in ${dataDir}.`);
  try {
    mkdirSync(dataDir, { recursive: true, mode: 0o700 });
    closeSync(openSync(file, 'a', 0o600));
  } catch (cause) {
    throw new SluiceError('invalid_config', `The data folder ${dataDir} cannot be written.`, { cause });
  }
  return sqliteDialect(file);
}

/** Connects, migrates and checks the master secret. Replicas may all do so at once. */
export async function openStore(options: StoreOptions): Promise<Store> {
  const { dataDir, logger, clock = Date.now, env = process.env } = options;
  const dialect = options.database ? 'postgres' : 'sqlite';
  const db = new Kysely<Tables>({ dialect: await connect(options) });

  async function prepare(): Promise<string> {
    if (
      options.mustExist &&
      !(await db.introspection.getTables()).some(({ name }) => name === 'store_settings')
    ) {
      throw new SluiceError('not_found', 'The database holds no Sluice store.');
    }
    return runTransaction(db, async (tx) => {
      await takeLock(tx, dialect, 'start-up');
      await migrate(tx, dialect, clock());
      return settleMasterSecret(tx, dataDir, env);
    });
  }

  const secret = await prepare().catch(async (error: unknown) => {
    await db.destroy();
    throw error;
  });
  const changes = createChangeFeed(db, logger);
  return {
    db,
    dialect,
    clock,
    logger,
    changes,
    transaction: (work) => runTransaction(db, work),
    deriveKey: (purpose) => deriveKey(secret, purpose),
    async close() {
      await changes.stop();
      await db.destroy();
    },
  };
}
