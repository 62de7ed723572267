import { type Repeating, repeat } from '../store/repeat.js';
import type { Store } from '../store/store.js';

const MAX_CHECK_MS = 5000;

export interface PeriodicTask {
  name: string;
  everyMs: number;
  /** A run that outlasts `everyMs` can overlap the next one on another replica. */
  run(): Promise<void>;
}

/** Whichever replica first moves the task's next time runs it. The schedule survives restarts. */
export function runPeriodically(
  { db, clock, logger }: Store,
  { name, everyMs, run }: PeriodicTask,
): Repeating {
  async function runIfDue(): Promise<void> {
    const now = clock();
    const task = await db
      .selectFrom('periodic_tasks')
      .select('run_at')
      .where('name', '=', name)
      .executeTakeFirst();
    if (task && task.run_at > now) return;
    const next = { run_at: now + everyMs };
    const { numInsertedOrUpdatedRows } = await db
      .insertInto('periodic_tasks')
      .values({ name, ...next })
      .onConflict((conflict) =>
        conflict.column('name').doUpdateSet(next).where('periodic_tasks.run_at', '<=', now),
      )
      .executeTakeFirstOrThrow();
    if (numInsertedOrUpdatedRows) await run();
  }

  return repeat({
    name: `The task ${name}`,
    everyMs: Math.min(everyMs / 2, MAX_CHECK_MS),
    logger,
    run: runIfDue,
  });
}
