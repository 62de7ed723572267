import type { Attachment } from '../screening/session.js';
import type { ScreenResult, Verdict } from '../screening/verdict.js';
import type { InspectedFrame, InspectedPart } from './inspection.js';
import type { LoadedPart } from './load-parts.js';

const MAX_FRAMES_SHOWN = 8;
const MAX_KEPT_BYTES = 25 * 2 ** 20;

/** Up to eight JPEGs, spread evenly over the frames. */
export function picturesOf(frames: InspectedFrame[]): Attachment[] {
  const previews = frames.flatMap(({ preview }) => (preview ? [preview] : []));
  const step = Math.max(1, previews.length / MAX_FRAMES_SHOWN);
  return previews
    .filter((_, at) => Math.floor(at / step) !== Math.floor((at - 1) / step))
    .map((bytes) => ({ mediaType: 'image/jpeg', bytes }));
}

/** What a reviewer gets: the frames where something was found, and a recording itself if it is small enough. */
export function attachmentsFor(
  file: LoadedPart,
  part: InspectedPart,
  { findings }: ScreenResult,
): Attachment[] {
  const times = new Set(
    findings.flatMap((found) => (found.part === part.index ? (found.start_ms ?? []) : [])),
  );
  const found = part.frames.filter(({ startMs = -1, preview }) => preview && times.has(startMs));
  const isMoving = file.kind !== 'image' || part.durationMs > 0;
  const { mediaType, bytes } = file;
  return [
    ...picturesOf(found.length > 0 ? found : part.frames),
    ...(isMoving && bytes.length <= MAX_KEPT_BYTES ? [{ mediaType, bytes }] : []),
  ];
}

/** Nothing that derives from severe or restricted content is handed back. */
export function blurredCopies(parts: InspectedPart[], { result, route }: Verdict): ScreenResult['blurred'] {
  if (!result.flagged || result.tier === 'severe' || route === 'restricted') return undefined;
  const copies = parts.flatMap(({ index, blurred }) =>
    blurred ? { part: index, url: `data:image/jpeg;base64,${Buffer.from(blurred).toString('base64')}` } : [],
  );
  return copies.length > 0 ? copies : undefined;
}
