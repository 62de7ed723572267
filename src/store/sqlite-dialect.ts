import {
  type CompiledQuery,
  type DatabaseConnection,
  type Dialect,
  type Driver,
  type QueryResult,
  SqliteAdapter,
  SqliteIntrospector,
  SqliteQueryCompiler,
} from 'kysely';
import { SluiceError } from '../errors.js';
import { createSqliteThread } from './sqlite-thread.js';
import type { SqliteRequest, SqliteResult } from './sqlite-worker.js';

const WRITER_WAIT_MS = 30_000;

interface Connection extends DatabaseConnection {
  begin(): Promise<void>;
  end(command: 'commit' | 'rollback'): Promise<void>;
}

/** A first-come lock. A wait that never ends becomes an error rather than a hang. */
function createTurns(): { take(): Promise<void>; pass(): void } {
  const waiting = new Set<() => void>();
  let taken = false;
  return {
    async take() {
      if (!taken) {
        taken = true;
        return;
      }
      await new Promise<void>((resolve, reject) => {
        const timer = setTimeout(() => {
          waiting.delete(start);
          reject(new SluiceError('store_unavailable', 'The store is busy with another write.'));
        }, WRITER_WAIT_MS);
        function start(): void {
          clearTimeout(timer);
          waiting.delete(start);
          resolve();
        }
        waiting.add(start);
      });
    },
    pass() {
      const [next] = waiting;
      if (next) next();
      else taken = false;
    },
  };
}

/** Blobs cross from the thread as plain memory, where PostgreSQL's driver gives Buffers. */
function restoreBuffers(row: Record<string, unknown>): void {
  for (const column in row) {
    const value = row[column];
    if (value !== null && typeof value === 'object') row[column] = Buffer.from(value as ArrayBuffer);
  }
}

function createDriver(file: string): Driver {
  const writer = createSqliteThread(file);
  const reader = createSqliteThread(file);
  const spareReader = createSqliteThread(file);
  const turns = createTurns();

  async function writeAlone(request: SqliteRequest): Promise<SqliteResult> {
    await turns.take();
    return writer.run(request).finally(turns.pass);
  }

  function connect(): Connection {
    let inTransaction = false;

    function run({ sql, parameters, query }: CompiledQuery): Promise<SqliteResult> {
      const request = { sql, parameters };
      if (inTransaction) return writer.run(request);
      if (query.kind !== 'SelectQueryNode' && !/^\s*select\b/i.test(sql)) return writeAlone(request);
      return (spareReader.pending() < reader.pending() ? spareReader : reader).run(request);
    }

    return {
      async executeQuery<Row>(query: CompiledQuery): Promise<QueryResult<Row>> {
        const { rows, changes } = await run(query);
        for (const row of rows) restoreBuffers(row as Record<string, unknown>);
        return { rows: rows as Row[], numAffectedRows: changes === undefined ? undefined : BigInt(changes) };
      },
      streamQuery() {
        throw new Error('Read in pages: a stream would keep the write-ahead log from being reused.');
      },
      async begin() {
        await turns.take();
        try {
          await writer.run({ sql: 'begin immediate', parameters: [] });
          inTransaction = true;
        } catch (error) {
          turns.pass();
          throw error;
        }
      },
      async end(command) {
        if (!inTransaction) return;
        try {
          await writer.run({ sql: command, parameters: [] });
        } catch (error) {
          // A failed commit is followed by a rollback, which still needs the turn.
          if (command === 'commit') throw error;
        }
        inTransaction = false;
        turns.pass();
      },
    };
  }

  return {
    init: async () => undefined,
    acquireConnection: async () => connect(),
    releaseConnection: async () => undefined,
    beginTransaction: (connection: Connection) => connection.begin(),
    commitTransaction: (connection: Connection) => connection.end('commit'),
    rollbackTransaction: (connection: Connection) => connection.end('rollback'),
    async destroy() {
      await Promise.all([reader.close(), spareReader.close()]);
      await writer.close();
    },
  };
}

/** One writer and two readers, each in a thread, so that neither a sync nor a slow query stalls requests. */
export function sqliteDialect(file: string): Dialect {
  return {
    createDriver: () => createDriver(file),
    createAdapter: () => new SqliteAdapter(),
    createQueryCompiler: () => new SqliteQueryCompiler(),
    createIntrospector: (db) => new SqliteIntrospector(db),
  };
}
