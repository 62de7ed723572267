// The media process. It gets its setup and then one job at a time, and answers each.
import { SluiceError } from '../../errors.js';
import { loggable } from '../../logger.js';
import type { Inspection } from '../inspection.js';
import { isTruncated } from '../is-truncated.js';
import type { Job, Reply, WorkerSetup } from './messages.js';

const MEMORY_CHECK_MS = 50;

async function inspect(job: Job, setup: WorkerSetup): Promise<Inspection> {
  if (isTruncated(job.bytes)) throw new SluiceError('invalid_media', 'The file is truncated.');
  if (job.kind === 'image') return (await import('../image/inspect-image.js')).inspectImage(job, setup);
  return (await import('../recording/inspect-recording.js')).inspectRecording(job, setup);
}

function failure(error: unknown): Reply {
  if (error instanceof SluiceError) return { code: error.code, message: error.message };
  const { name, code = name } = loggable(error);
  return { code: 'screening_failed', message: `The media process failed (${code}).` };
}

async function answer(job: Job, setup: WorkerSetup): Promise<void> {
  const limit = setup.settings.max_memory_megabytes;
  const watchdog = setInterval(() => {
    if (process.memoryUsage.rss() <= limit * 2 ** 20) return;
    const message = `The file needs more than the ${limit} MB of memory that it may take.`;
    process.send?.({ code: 'too_large', message } satisfies Reply);
  }, MEMORY_CHECK_MS);
  const reply = await inspect(job, setup).then((inspection): Reply => ({ inspection }), failure);
  clearInterval(watchdog);
  process.send?.(reply);
}

let setup: WorkerSetup | undefined;
process.on('message', (message: WorkerSetup | Job) => {
  if ('settings' in message) setup = message;
  else if (setup) void answer(message, setup);
});

// An orderly exit stops ffmpeg and the transcriber too.
process.on('disconnect', () => process.exit());
process.on('SIGTERM', () => process.exit());
// Ctrl-C reaches the whole process group, but it is for the parent to finish its requests and then stop this.
process.on('SIGINT', () => {});
