import type { Logger } from 'pino';
import { loggable } from '../logger.js';

export interface RepeatOptions {
  /** Names the work in the log. */
  name: string;
  everyMs: number;
  logger: Logger;
  run(): Promise<void>;
}

export interface Repeating {
  /** Resolves after a run that began later than this call. Never rejects. */
  now(): Promise<void>;
  stop(): Promise<void>;
}

/** Background work whose runs never overlap. A failure is logged when it begins, not on every run. */
export function repeat({ name, everyMs, logger, run }: RepeatOptions): Repeating {
  let last = Promise.resolve();
  let queued = false;
  let failing = false;
  let stopped = false;

  async function runOnce(): Promise<void> {
    queued = false;
    if (stopped) return;
    try {
      await run();
      if (failing) logger.info(`${name} works again`);
      failing = false;
    } catch (error) {
      if (!failing) logger.error({ error: loggable(error) }, `${name} failed, and will be tried again`);
      failing = true;
    }
  }

  function now(): Promise<void> {
    if (!queued) last = last.then(runOnce);
    queued = true;
    return last;
  }

  const timer = setInterval(now, everyMs).unref();
  return {
    now,
    stop() {
      stopped = true;
      clearInterval(timer);
      return last;
    },
  };
}
