import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import { SluiceError } from '../errors.js';
import type { SqliteReply, SqliteRequest, SqliteResult } from './sqlite-worker.js';
import { toStoreError } from './store-error.js';

// Built code, so that the same path serves the package and the tests.
const WORKER = new URL('../../dist/store/sqlite-worker.js', import.meta.url);

/** Frequent collections also free the native memory of the rows and statements that are done with. */
const YOUNG_HEAP_MB = 4;

export interface SqliteThread {
  run(request: SqliteRequest): Promise<SqliteResult>;
  pending(): number;
  close(): Promise<void>;
}

/** One connection in a thread of its own, started on first use and again if it dies. */
export function createSqliteThread(file: string): SqliteThread {
  const waiting: ((reply: SqliteReply) => void)[] = [];
  let worker: Worker | undefined;
  let closed = false;

  function start(): Worker {
    let message = 'The SQLite thread stopped.';
    return new Worker(WORKER, {
      workerData: file,
      resourceLimits: { maxYoungGenerationSizeMb: YOUNG_HEAP_MB },
      execArgv: [],
    })
      .on('message', (reply: SqliteReply) => waiting.shift()?.(reply))
      .on('error', (error) => {
        message = error.message;
      })
      .on('exit', () => {
        worker = undefined;
        for (const settle of waiting.splice(0)) settle({ error: { message, code: 'SQLITE_IOERR' } });
      });
  }

  return {
    async run(request) {
      if (closed) throw new SluiceError('store_unavailable', 'The store is closed.');
      worker ??= start();
      worker.postMessage(request);
      const reply = await new Promise<SqliteReply>((resolve) => waiting.push(resolve));
      if ('error' in reply) throw toStoreError(Object.assign(new Error(), reply.error));
      return reply;
    },
    pending: () => waiting.length,
    async close() {
      closed = true;
      if (!worker) return;
      worker.postMessage('close');
      await once(worker, 'exit');
    },
  };
}
