import { setMaxListeners } from 'node:events';

/** Thrown by `Deadline.race` when time runs out. */
export class DeadlineExceeded extends Error {}

/** Nothing is set up before the first wait: most detectors answer without one, and should not pay for it. */
export class Deadline {
  readonly #ms: number;
  readonly #caller: AbortSignal | undefined;
  #signal: AbortSignal | undefined;
  #disarm: (() => void) | undefined;

  constructor(ms: number, caller?: AbortSignal) {
    this.#ms = ms;
    this.#caller = caller;
  }

  get signal(): AbortSignal {
    this.#signal ??= this.#arm();
    return this.#signal;
  }

  /** Settles as `work` does, unless time runs out or the caller leaves first. */
  race<T>(work: Promise<T>): Promise<T> {
    const { signal } = this;
    return new Promise((resolve, reject) => {
      if (signal.aborted) reject(signal.reason);
      signal.addEventListener('abort', () => reject(signal.reason));
      work.then(resolve, reject);
    });
  }

  release(): void {
    this.#disarm?.();
  }

  #arm(): AbortSignal {
    const controller = new AbortController();
    const caller = this.#caller;
    const leave = (): void => controller.abort(caller?.reason);
    // After a stall of the event loop, timers run before I/O. An answer that is already waiting gets its turn.
    const timer = setTimeout(() => setImmediate(() => controller.abort(new DeadlineExceeded())), this.#ms);
    if (caller?.aborted) leave();
    // Every text of a batch listens to the one caller.
    if (caller) setMaxListeners(0, caller);
    caller?.addEventListener('abort', leave);
    this.#disarm = () => {
      clearTimeout(timer);
      caller?.removeEventListener('abort', leave);
    };
    return controller.signal;
  }
}
