import { subtle } from 'node:crypto';
import { LRUCache } from 'lru-cache';
import type { Session } from '../screening/session.js';
import { GAPS } from './gaps.js';
import { mayBeAnimated } from './identify-format.js';
import type { Inspection } from './inspection.js';
import type { LoadedPart } from './load-parts.js';
import { createLane, type Lane, type Work } from './worker/lane.js';
import type { WorkerSetup } from './worker/messages.js';

export interface InspectOptions {
  session: Session;
  isLive: boolean;
  signal?: AbortSignal | undefined;
}

export interface Inspector {
  inspect(part: LoadedPart, options: InspectOptions): Promise<Inspection>;
  close(): Promise<void>;
}

const CACHE_BYTES = 64 * 2 ** 20;
const CACHE_MS = 10 * 60_000;
const ENTRY_BYTES = 256;

function sizeOf({ frames, speech, blurred }: Inspection): number {
  const words = [...frames, ...speech].reduce((sum, { text }) => sum + ENTRY_BYTES + 2 * text.length, 0);
  const pictures = frames.reduce((sum, { preview }) => sum + (preview?.length ?? 0), blurred?.length ?? 0);
  return ENTRY_BYTES + words + pictures;
}

/** Hands files to the media processes, and remembers the answers, because a chat sends its pictures every turn. */
export function createInspector(setup: WorkerSetup): Inspector {
  const { image_timeout_seconds: imageSeconds, recording_timeout_seconds: recordingSeconds } = setup.settings;
  // Apart, so that no photo, voice note or live segment waits behind a long video.
  const lanes = {
    image: createLane(setup, imageSeconds),
    audio: createLane(setup, recordingSeconds),
    video: createLane(setup, recordingSeconds),
    live: createLane(setup, imageSeconds),
  };
  const cache = new LRUCache<string, Inspection>({
    maxSize: CACHE_BYTES,
    sizeCalculation: sizeOf,
    ttl: CACHE_MS,
    ttlAutopurge: true,
  });

  function laneFor({ kind, bytes }: LoadedPart, isLive: boolean): Lane {
    if (isLive) return lanes.live;
    return mayBeAnimated(bytes) ? lanes.video : lanes[kind];
  }

  return {
    async inspect(part, { session, isLive, signal }) {
      const { kind, bytes, demuxer = '' } = part;
      const { blur, frame_interval_ms: intervalMs } = session.policy.settings.media;
      const digest = Buffer.from(await subtle.digest('SHA-256', bytes)).toString('base64');
      const key = JSON.stringify([session.tenant, blur, intervalMs, digest]);
      const cached = cache.get(key);
      if (cached) return cached;

      const work: Work = kind === 'image' ? { kind, bytes, blur } : { kind, bytes, demuxer, intervalMs };
      const inspection = await laneFor(part, isLive).run(work, signal);
      if (!isLive && !inspection.gaps.includes(GAPS.transcriberFailed)) cache.set(key, inspection);
      return inspection;
    },
    async close() {
      cache.clear();
      await Promise.all(Object.values(lanes).map((lane) => lane.close()));
    },
  };
}
