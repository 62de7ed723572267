import { randomUUID } from 'node:crypto';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import pg from 'pg';
import { describe, onTestFinished } from 'vitest';
import { createLogger } from '../../src/logger.js';
import { openStore, type StoreOptions } from '../../src/store/open-store.js';
import type { Dialect, Store } from '../../src/store/store.js';

export const POSTGRES_URL = process.env.SLUICE_TEST_POSTGRES_URL;

export interface TestDatabase {
  dataDir: string;
  /** The URL, on PostgreSQL. */
  database?: string;
  /** Each call is another replica. */
  open(options?: Partial<StoreOptions>): Promise<Store>;
}

async function onPostgres(statement: string): Promise<void> {
  const client = new pg.Client(POSTGRES_URL);
  await client.connect();
  await client.query(statement).finally(() => client.end());
}

/** An empty database, removed when the current test ends. On PostgreSQL it is a schema of its own. */
export async function createTestDatabase(dialect: Dialect = 'sqlite'): Promise<TestDatabase> {
  const dataDir = await mkdtemp(join(tmpdir(), 'sluice-store-'));
  const schema = `test_${randomUUID().replaceAll('-', '')}`;
  const stores: Store[] = [];
  let database: string | undefined;
  if (dialect === 'postgres') {
    await onPostgres(`create schema ${schema}`);
    const url = new URL(String(POSTGRES_URL));
    url.searchParams.set('options', `-c search_path=${schema}`);
    database = url.href;
  }
  onTestFinished(async () => {
    for (const store of stores) await store.close();
    if (database) await onPostgres(`drop schema ${schema} cascade`);
    await rm(dataDir, { recursive: true, force: true });
  });
  return {
    dataDir,
    database,
    async open(options) {
      const store = await openStore({
        dataDir,
        database,
        logger: createLogger('silent'),
        env: {},
        ...options,
      });
      stores.push(store);
      return store;
    },
  };
}

/** Runs a suite on SQLite, and on PostgreSQL where SLUICE_TEST_POSTGRES_URL is set. */
export function describeEachDatabase(name: string, suite: (dialect: Dialect) => void): void {
  describe(`${name} on SQLite`, () => suite('sqlite'));
  describe.skipIf(!POSTGRES_URL)(`${name} on PostgreSQL (needs SLUICE_TEST_POSTGRES_URL)`, () =>
    suite('postgres'),
  );
}
