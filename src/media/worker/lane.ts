import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { SluiceError } from '../../errors.js';
import type { Inspection } from '../inspection.js';
import { type MediaProcess, startMediaProcess } from './media-process.js';
import type { ImageJob, RecordingJob, WorkerSetup } from './messages.js';

export type Work = ImageJob | Omit<RecordingJob, 'folder'>;

export interface Lane {
  run(work: Work, signal?: AbortSignal): Promise<Inspection>;
  close(): Promise<void>;
}

const MAX_WAITING = 256;
const MAX_WAITING_BYTES = 512 * 2 ** 20;
const RETRY_AFTER_SECONDS = 5;
const IDLE_MS = 10 * 60_000;

/** A queue in front of one media process, which starts on first use and ends when it has long been idle. */
export function createLane(setup: WorkerSetup, timeoutSeconds: number): Lane {
  let worker: MediaProcess | undefined;
  let idle: NodeJS.Timeout | undefined;
  let last: Promise<unknown> = Promise.resolve();
  let isClosed = false;
  const waiting = { count: 0, bytes: 0 };

  async function send(work: Work, signal: AbortSignal): Promise<Inspection> {
    if (!worker?.isAlive()) worker = startMediaProcess(setup);
    if (work.kind === 'image') return worker.run(work, signal);
    const folder = await mkdtemp(join(tmpdir(), 'sluice-media-'));
    try {
      return await worker.run({ ...work, folder }, signal);
    } finally {
      await rm(folder, { recursive: true, force: true });
    }
  }

  async function runNow(work: Work, signal: AbortSignal | undefined): Promise<Inspection> {
    signal?.throwIfAborted();
    if (isClosed) throw new SluiceError('screening_failed', 'The media screen is closed.');
    clearTimeout(idle);
    const controller = new AbortController();
    const message = `The file takes longer than the ${timeoutSeconds} seconds that it may take to screen.`;
    const deadline = setTimeout(
      () => controller.abort(new SluiceError('too_large', message)),
      timeoutSeconds * 1000,
    );
    const leave = (): void => controller.abort(signal?.reason);
    // Finishing an image costs less than loading the models again.
    if (work.kind !== 'image') signal?.addEventListener('abort', leave);
    try {
      return await send(work, controller.signal);
    } finally {
      signal?.removeEventListener('abort', leave);
      clearTimeout(deadline);
      idle = setTimeout(() => worker?.stop(), IDLE_MS).unref();
    }
  }

  return {
    async run(work, signal) {
      if (waiting.count >= MAX_WAITING || waiting.bytes >= MAX_WAITING_BYTES) {
        throw new SluiceError('overloaded', 'Too much media is waiting to be screened.', {
          retryAfterSeconds: RETRY_AFTER_SECONDS,
        });
      }
      waiting.count += 1;
      waiting.bytes += work.bytes.length;
      const result = last.then(() => runNow(work, signal));
      last = Promise.allSettled([result]).then(() => {
        waiting.count -= 1;
        waiting.bytes -= work.bytes.length;
      });
      return result;
    },
    async close() {
      isClosed = true;
      await worker?.stop();
      await last;
      clearTimeout(idle);
    },
  };
}
