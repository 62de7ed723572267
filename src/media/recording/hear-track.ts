import { GAPS } from '../gaps.js';
import type { Passage } from '../inspection.js';
import { decodeWhole, type Recording } from './ffmpeg.js';
import type { Track } from './probe.js';
import type { Transcriber } from './transcribers.js';
import { BYTES_PER_SECOND, SAMPLE_RATE, toWav } from './wav.js';

/** Ten minutes stay under the 25 MB that OpenAI's server takes. */
const PIECE_BYTES = 600 * BYTES_PER_SECOND;
/** A sentence that one piece cuts off is whole in the next. */
const OVERLAP_BYTES = 10 * BYTES_PER_SECOND;

function millisecondsOf(bytes: number): number {
  return Math.round((bytes * 1000) / BYTES_PER_SECOND);
}

/** What is said on one sound track. A passage that comes with no times gets those of its piece. */
export async function hearTrack(
  recording: Recording,
  track: Track,
  transcribe: Transcriber | undefined,
): Promise<Passage[]> {
  const resample = `aresample=${SAMPLE_RATE}:async=1:first_pts=0`;
  const args = ['-map', `0:${track.index}`, '-af', resample, '-ac', '1', '-f', 's16le'];
  // The extra second is for the padding that encoders add.
  const samples = await decodeWhole(
    recording,
    args,
    (recording.settings.max_duration_seconds + 1) * BYTES_PER_SECOND,
  );
  if (!transcribe) {
    recording.gaps.add(GAPS.noTranscriber);
    return [];
  }

  const speech: Passage[] = [];
  for (let start = 0; start < samples.length; start += PIECE_BYTES) {
    const piece = samples.subarray(start, start + PIECE_BYTES + OVERLAP_BYTES);
    const passages = await transcribe(toWav(piece), 'wav').catch(() => undefined);
    if (!passages) recording.gaps.add(GAPS.transcriberFailed);
    const offsetMs = millisecondsOf(start);
    for (const { text, startMs = 0, endMs = millisecondsOf(piece.length) } of passages ?? []) {
      speech.push({ text, startMs: offsetMs + startMs, endMs: offsetMs + endMs });
    }
  }
  return speech;
}
