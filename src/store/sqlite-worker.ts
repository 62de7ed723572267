import { parentPort, workerData } from 'node:worker_threads';
import Database from 'libsql';
import { LRUCache } from 'lru-cache';

export interface SqliteRequest {
  sql: string;
  /** A list of lists runs the statement once for each. */
  parameters: readonly unknown[];
}

export interface SqliteResult {
  rows: unknown[];
  changes?: number;
}

export type SqliteReply = SqliteResult | { error: { message: string; code: string } };

const PRAGMAS = `
  pragma busy_timeout = 10000;
  pragma journal_mode = wal;
  pragma synchronous = full;
  pragma foreign_keys = on;
  pragma secure_delete = on;
  pragma cache_size = -16000;
  pragma wal_autocheckpoint = 4000;
  pragma journal_size_limit = 67108864;`;

interface Prepared {
  statement: Database.Statement;
  returnsRows: boolean;
}

const statements = new LRUCache<string, Prepared>({ max: 300 });
let database: Database.Database | undefined;

function open(): Database.Database {
  const opened = new Database(workerData as string);
  opened.exec(PRAGMAS);
  return opened;
}

function prepare(connection: Database.Database, sql: string): Prepared {
  const cached = statements.get(sql);
  if (cached) return cached;
  const statement = connection.prepare(sql);
  const prepared = { statement, returnsRows: statement.columns().length > 0 };
  statements.set(sql, prepared);
  return prepared;
}

/** The binding knows no booleans, and would pass every number as a float. */
function toSqlite(value: unknown): unknown {
  if (typeof value === 'boolean' || Number.isSafeInteger(value)) return BigInt(value as number);
  if (value instanceof Uint8Array) return Buffer.from(value.buffer, value.byteOffset, value.length);
  return value ?? null;
}

function execute({ sql, parameters }: SqliteRequest): SqliteResult {
  database ??= open();
  // SQLite rolls back by itself on a full disk. What follows must not then run outside any transaction.
  if (!database.inTransaction && sql === 'rollback') return { rows: [] };
  if (!database.inTransaction && /^(commit|savepoint|release|rollback)/.test(sql)) {
    throw Object.assign(new Error('The transaction was rolled back.'), { code: 'SQLITE_IOERR' });
  }
  const { statement, returnsRows } = prepare(database, sql);
  if (returnsRows) return { rows: statement.all(parameters.map(toSqlite)) };
  const runs = (Array.isArray(parameters[0]) ? parameters : [parameters]) as unknown[][];
  let changes = 0;
  for (const values of runs) changes += statement.run(values.map(toSqlite)).changes;
  return { rows: [], changes };
}

parentPort?.on('message', (request: SqliteRequest | 'close') => {
  if (request === 'close') {
    statements.clear();
    database?.close();
    parentPort?.close();
    return;
  }
  try {
    parentPort?.postMessage(execute(request));
  } catch (error) {
    statements.delete(request.sql);
    const { message, code } = error as { message: string; code?: string };
    parentPort?.postMessage({ error: { message, code: code || 'SQLITE_ERROR' } });
  }
});
