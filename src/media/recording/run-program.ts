import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import type { Readable } from 'node:stream';

export interface RunningProgram {
  stdout: Readable;
  stderr: Readable;
  /** True if it ended with status 0. */
  succeeded: Promise<boolean>;
  stop(): void;
}

const running = new Set<ChildProcess>();

// Only the media process runs programs. When it is stopped, they go with it.
process.once('exit', () => {
  for (const child of running) child.kill('SIGKILL');
});

/** Starts a program with no shell and no input. Rejects if it cannot be started. */
export async function runProgram(
  program: string,
  args: string[],
  timeoutMs?: number,
): Promise<RunningProgram> {
  const child = spawn(program, args, {
    stdio: ['ignore', 'pipe', 'pipe'],
    timeout: timeoutMs,
    killSignal: 'SIGKILL',
  });
  await once(child, 'spawn');
  running.add(child);
  const succeeded = new Promise<boolean>((resolve) => {
    child.once('exit', (status) => {
      running.delete(child);
      // Whatever a killed program started may still hold its output open.
      if (status === null) child.stdout.destroy();
      resolve(status === 0);
    });
  });
  return { stdout: child.stdout, stderr: child.stderr, succeeded, stop: () => child.kill('SIGKILL') };
}
