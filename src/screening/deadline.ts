/** Thrown by `Deadline.race` when time runs out. */
export class DeadlineExceeded extends Error {}

export interface Deadline {
  readonly signal: AbortSignal;
  /** Settles as `work` does, unless time runs out or the caller leaves first. */
  race<T>(work: Promise<T>): Promise<T>;
  release(): void;
}

/** The timer starts with the first wait: most texts are settled without one, and should not pay for it. */
export function createDeadline(ms: number, caller?: AbortSignal): Deadline {
  let controller: AbortController | undefined;
  let timer: NodeJS.Timeout | undefined;
  const leave = (): void => controller?.abort(caller?.reason);

  function armed(): AbortSignal {
    if (controller) return controller.signal;
    const created = new AbortController();
    controller = created;
    // After a stall of the event loop, timers run before I/O. An answer that is already waiting gets its turn.
    timer = setTimeout(() => setImmediate(() => created.abort(new DeadlineExceeded())), ms);
    if (caller?.aborted) leave();
    caller?.addEventListener('abort', leave);
    return created.signal;
  }

  return {
    get signal() {
      return armed();
    },
    race(work) {
      const signal = armed();
      return new Promise((resolve, reject) => {
        const expire = (): void => reject(signal.reason);
        if (signal.aborted) expire();
        signal.addEventListener('abort', expire);
        work.then(resolve, reject).finally(() => signal.removeEventListener('abort', expire));
      });
    },
    release() {
      clearTimeout(timer);
      if (controller) caller?.removeEventListener('abort', leave);
    },
  };
}
