import { fork } from 'node:child_process';
import { constants, getPriority, setPriority } from 'node:os';
import { SluiceError } from '../../errors.js';
import type { Inspection } from '../inspection.js';
import type { Job, Reply, WorkerSetup } from './messages.js';

export interface MediaProcess {
  isAlive(): boolean;
  /** One job at a time. If `signal` fires, the process is stopped and its reason is thrown. */
  run(job: Job, signal: AbortSignal): Promise<Inspection>;
  stop(): Promise<void>;
}

// Built code, by a path that holds from src/ and from dist/.
const ENTRY = new URL('../../../dist/media/worker/main.js', import.meta.url);
const GRACE_MS = 2000;

/** Decoders read hostile files, so they run apart from the server, below its priority and without its keys. */
export function startMediaProcess(setup: WorkerSetup): MediaProcess {
  const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !name.startsWith('SLUICE_')));
  const child = fork(ENTRY, { serialization: 'advanced', stdio: 'ignore', execArgv: [], env });
  let isAlive = true;
  let onReply: ((reply: Reply) => void) | undefined;
  const ended = new Promise<void>((resolve) => {
    function end(): void {
      isAlive = false;
      onReply?.({ code: 'screening_failed', message: 'The media process stopped before it was done.' });
      resolve();
    }
    child.once('exit', end).on('error', end);
  });
  if (child.pid) setPriority(child.pid, Math.max(getPriority(), constants.priority.PRIORITY_BELOW_NORMAL));
  child.on('message', (reply: Reply) => onReply?.(reply));
  child.send(setup);

  async function stop(): Promise<void> {
    isAlive = false;
    child.ref();
    child.kill('SIGTERM');
    const forced = setTimeout(() => child.kill('SIGKILL'), GRACE_MS);
    await ended;
    clearTimeout(forced);
  }

  async function run(job: Job, signal: AbortSignal): Promise<Inspection> {
    signal.throwIfAborted();
    signal.addEventListener('abort', stop);
    child.ref();
    const reply = await new Promise<Reply>((resolve) => {
      onReply = resolve;
      child.send(job);
    });
    signal.removeEventListener('abort', stop);
    // An idle process must not keep a script from ending.
    child.unref();
    child.channel?.unref();
    if ('inspection' in reply) return reply.inspection;
    // After anything but a bad file, it may still be working or holding memory.
    if (reply.code !== 'invalid_media') await stop();
    signal.throwIfAborted();
    throw new SluiceError(reply.code, reply.message);
  }

  return { isAlive: () => isAlive, run, stop };
}
