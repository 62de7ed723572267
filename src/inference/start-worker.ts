import { fork } from 'node:child_process';
import type { Task, TaskResult, WorkerSettings } from './messages.js';

/** Resolves to the built file from both src/ and dist/. */
const WORKER_FILE = new URL('../../dist/inference/worker.js', import.meta.url);
const SILENCE_LIMIT_MS = 60_000;

export interface Worker {
  /** Batches in hand. */
  readonly load: number;
  readonly alive: boolean;
  /** Rejects if the process dies first. */
  run(tasks: Task[]): Promise<TaskResult[]>;
  stop(): void;
}

/**
 * A process rather than a thread: this ONNX Runtime binding keeps state that threads would share, and a crash in
 * native code must not take the server with it. An idle one does not keep Node running.
 */
export function startWorker(settings: WorkerSettings): Worker {
  const child = fork(WORKER_FILE, [JSON.stringify(settings)], {
    serialization: 'advanced',
    execArgv: ['--max-semi-space-size=2'],
    stdio: ['ignore', 'ignore', 'inherit', 'ipc'],
  });
  const waiting: { resolve(results: TaskResult[]): void; reject(error: Error): void }[] = [];
  let alive = true;
  let watchdog: NodeJS.Timeout | undefined;

  function stop(): void {
    alive = false;
    clearTimeout(watchdog);
    child.kill('SIGKILL');
    for (const { reject } of waiting.splice(0)) reject(new Error('The inference worker stopped.'));
  }

  /** The watchdog also keeps Node running for as long as an answer is owed. */
  function watch(): void {
    clearTimeout(watchdog);
    if (waiting.length > 0) watchdog = setTimeout(stop, SILENCE_LIMIT_MS);
  }

  child.on('exit', stop).on('error', stop);
  child.on('message', (results: TaskResult[]) => {
    waiting.shift()?.resolve(results);
    watch();
  });
  child.unref();
  child.channel?.unref();

  return {
    stop,
    get load() {
      return waiting.length;
    },
    get alive() {
      return alive;
    },
    run: (tasks) =>
      new Promise((resolve, reject) => {
        if (waiting.push({ resolve, reject }) === 1) watch();
        child.send(tasks);
      }),
  };
}
