import { GAPS } from '../gaps.js';
import { HASH_BITS, type HashBytes, nearestDistance } from '../hashes/hash-bits.js';
import { pdq } from '../hashes/pdq.js';
import type { InspectedFrame, Inspection } from '../inspection.js';
import { createTextReader } from '../ocr/text-reader.js';
import { classifyImage, sexualScore } from './classify-image.js';
import type { Frame } from './decode-image.js';
import { type Pixels, shrink } from './pixels.js';
import { createRepeatFilter } from './repeat-filter.js';

const STILL = { searchPixels: 500_000, previewSide: 1600 };
const MOVING = { searchPixels: 250_000, previewSide: 768 };
/** PDQ's authors advise against matching hashes of a lower quality. */
const MIN_HASH_QUALITY = 50;
const PREVIEW_INTERVAL_MS = 2000;

async function distancesTo(lists: HashBytes[], pixels: Pixels): Promise<number[]> {
  if (lists.length === 0) return [];
  const { orientations, quality } = await pdq(pixels);
  if (quality < MIN_HASH_QUALITY) return lists.map(() => HASH_BITS);
  return lists.map((list) => Math.min(...orientations.map((hash) => nearestDistance(hash, list))));
}

function showsSomethingNew(frame: InspectedFrame, shown: InspectedFrame | undefined): boolean {
  if (!shown || frame.startMs === undefined) return true;
  return (
    frame.text !== shown.text ||
    frame.startMs - (shown.startMs ?? 0) >= PREVIEW_INTERVAL_MS ||
    Math.round(frame.sexual * 10) > Math.round(shown.sexual * 10) ||
    frame.hashDistances.some((distance, list) => distance < (shown.hashDistances[list] ?? 0) / 2)
  );
}

/** Reads, classifies and hashes each frame that does not repeat the one before. */
export async function inspectFrames(
  source: AsyncIterable<Frame>,
  hashLists: HashBytes[],
): Promise<Pick<Inspection, 'frames' | 'gaps' | 'durationMs'>> {
  const isRepeat = createRepeatFilter();
  const frames: InspectedFrame[] = [];
  const latestByView: InspectedFrame[] = [];
  const gaps = new Set<string>();
  let readText: ReturnType<typeof createTextReader> | undefined;
  let durationMs = 0;

  for await (const sampled of source) {
    const { pixels, view, startMs, endMs } = sampled;
    durationMs = endMs ?? 0;
    if (await isRepeat(sampled)) {
      const latest = latestByView[view];
      if (latest) latest.endMs = endMs;
      continue;
    }
    const { searchPixels, previewSide } = startMs === undefined ? STILL : MOVING;
    readText ??= createTextReader(searchPixels);
    const { text, hasUnreadable } = await readText(pixels);
    if (hasUnreadable) gaps.add(GAPS.unreadableText);
    const sexual = sexualScore(await classifyImage(pixels));
    const hashDistances = await distancesTo(hashLists, pixels);
    const frame: InspectedFrame = { text, startMs, endMs, sexual, hashDistances };
    if (
      showsSomethingNew(
        frame,
        frames.findLast(({ preview }) => preview),
      )
    ) {
      frame.preview = await shrink(pixels, previewSide).jpeg().toBuffer();
    }
    frames.push(frame);
    latestByView[view] = frame;
  }
  return { frames, gaps: [...gaps], durationMs };
}
