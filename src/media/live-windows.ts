import { LRUCache } from 'lru-cache';
import type { Session } from '../screening/session.js';
import type { InspectedPart, Passage } from './inspection.js';
import type { StreamPosition } from './media-part.js';

interface Segment {
  startMs: number;
  endMs: number;
  parts: InspectedPart[];
}

const MAX_STREAMS = 10_000;
const MAX_SEGMENTS = 600;
const FORGET_AFTER_MS = 15 * 60_000;
/** How long a segment counts for if it has no length, as a still has none. */
const STILL_MS = 1000;

function inStreamTime(part: InspectedPart, offsetMs: number): InspectedPart {
  const shift = <Timed extends Passage>(passage: Timed): Timed => ({
    ...passage,
    startMs: offsetMs + (passage.startMs ?? 0),
    endMs: offsetMs + (passage.endMs ?? STILL_MS),
  });
  return { ...part, frames: part.frames.map(shift), speech: part.speech.map(shift) };
}

/** Only words and scores are remembered. A gap is reported once, with its own segment. */
function remembered(part: InspectedPart): InspectedPart {
  const frames = part.frames.map((frame) => ({ ...frame, preview: undefined }));
  return { ...part, frames, blurred: undefined, gaps: [] };
}

/** Adds a segment to its stream, and returns its own parts and all in the window around it, in stream time. */
export function createLiveWindows(): (
  session: Session,
  position: StreamPosition,
  parts: InspectedPart[],
) => { own: InspectedPart[]; window: InspectedPart[] } {
  const streams = new LRUCache<string, Segment[]>({
    max: MAX_STREAMS,
    ttl: FORGET_AFTER_MS,
    ttlAutopurge: true,
  });

  return function slide({ tenant, policy }, position, parts) {
    const key = JSON.stringify([tenant, position.id]);
    const known = streams.get(key) ?? [];
    const startMs = position.startMs ?? known.at(-1)?.endMs ?? 0;
    const endMs = startMs + (Math.max(...parts.map(({ durationMs }) => durationMs)) || STILL_MS);
    const windowMs = policy.settings.media.live_window_seconds * 1000;
    // A segment that is sent again replaces itself, and one that comes late still meets both its neighbours.
    const neighbours = known
      .filter((other) => other.startMs !== startMs)
      .filter((other) => other.endMs > startMs - windowMs && other.startMs < endMs + windowMs)
      .slice(-MAX_SEGMENTS);
    const current = { startMs, endMs, parts: parts.map((part) => inStreamTime(part, startMs)) };
    const window = [...neighbours, current].sort((first, second) => first.startMs - second.startMs);
    streams.set(
      key,
      window.map((segment) =>
        segment === current ? { ...current, parts: current.parts.map(remembered) } : segment,
      ),
    );
    return { own: current.parts, window: window.flatMap((segment) => segment.parts) };
  };
}
