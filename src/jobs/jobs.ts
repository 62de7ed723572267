import { SluiceError } from '../errors.js';
import type { Store, Tx } from '../store/store.js';
import { afterCommit } from '../store/transaction.js';
import type { JobState, NewJob, Queue, QueueOptions } from './job.js';
import { createJobTable } from './job-table.js';
import { type PeriodicTask, runPeriodically } from './run-periodically.js';
import { runQueue } from './run-queue.js';

const MAX_PENDING = 100_000;
const RECOUNT_MS = 1000;
const KEEP_FINISHED_MS = 24 * 3_600_000;
const CLEAN_EVERY_MS = 60_000;

export interface Jobs {
  /** Declares a durable queue, and starts working on it. */
  queue<Payload>(options: QueueOptions<Payload>): Queue<Payload>;
  /** Runs a task on one replica in each period. */
  every(task: PeriodicTask): void;
  get(tenant: string, id: string): Promise<JobState | undefined>;
  countPending(queue: string): Promise<number>;
  /** Gives running jobs a moment to end, and hands the rest back. */
  close(): Promise<void>;
}

export function createJobs({ store }: { store: Store }): Jobs {
  const table = createJobTable(store);
  const workers: { stop(): Promise<void> }[] = [];

  function queue<Payload>(options: QueueOptions<Payload>): Queue<Payload> {
    const { name, maxPending = MAX_PENDING } = options;
    const worker = runQueue(store, table, options);
    workers.push(worker);
    let pending = 0;
    let countedAt = Number.NEGATIVE_INFINITY;

    async function insert(tx: Tx, job: NewJob<Payload>): Promise<string> {
      if (performance.now() - countedAt > RECOUNT_MS) {
        pending = await table.countPending(name, tx);
        countedAt = performance.now();
      }
      if (pending >= maxPending)
        throw new SluiceError('overloaded', `The ${name} queue is full.`, { retryAfterSeconds: 5 });
      pending++;
      afterCommit(tx, worker.wake);
      return table.insert(tx, name, job);
    }

    return { enqueue: (job, tx) => (tx ? insert(tx, job) : store.transaction((own) => insert(own, job))) };
  }

  function every(task: PeriodicTask): void {
    workers.push(runPeriodically(store, task));
  }

  every({
    name: 'remove-finished-jobs',
    everyMs: CLEAN_EVERY_MS,
    run: () => table.removeFinished(store.clock() - KEEP_FINISHED_MS),
  });

  return {
    queue,
    every,
    get: table.get,
    countPending: (name) => table.countPending(name),
    async close() {
      await Promise.all(workers.map((worker) => worker.stop()));
    },
  };
}
