import sharp from 'sharp';
import { GAPS } from '../gaps.js';
import { hidesFrames } from '../identify-format.js';
import type { Inspection } from '../inspection.js';
import type { ImageJob, WorkerSetup } from '../worker/messages.js';
import { blur } from './blur.js';
import { decodeImage, type Frame } from './decode-image.js';
import { inspectFrames } from './inspect-frames.js';

// No picture comes twice, so libvips's cache would only hold memory.
sharp.cache(false);

export async function inspectImage(job: ImageJob, { settings, hashLists }: WorkerSetup): Promise<Inspection> {
  let blurred: Uint8Array | undefined;
  async function* frames(): AsyncGenerator<Frame> {
    for await (const frame of decodeImage(job.bytes, settings.max_megapixels)) {
      if (job.blur) blurred ??= await blur(frame.pixels);
      yield frame;
    }
  }
  const seen = await inspectFrames(frames(), hashLists);
  if (hidesFrames(job.bytes)) seen.gaps.push(GAPS.laterFrames);
  return { ...seen, speech: [], blurred };
}
