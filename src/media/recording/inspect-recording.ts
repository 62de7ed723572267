import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { GAPS } from '../gaps.js';
import type { Inspection, Passage } from '../inspection.js';
import type { RecordingJob, WorkerSetup } from '../worker/messages.js';
import { decodeWhole, type Recording } from './ffmpeg.js';
import { hearTrack } from './hear-track.js';
import { parseTranscript } from './parse-transcript.js';
import { probe, type Track } from './probe.js';
import { transcriberFor } from './transcribers.js';

const TEXT_SUBTITLES = new Set(['subrip', 'ass', 'ssa', 'webvtt', 'mov_text', 'text']);
const MAX_SUBTITLE_BYTES = 2 * 2 ** 20;

async function readSubtitles(recording: Recording, track: Track): Promise<Passage[]> {
  if (!TEXT_SUBTITLES.has(track.codec_name)) {
    recording.gaps.add(GAPS.subtitles);
    return [];
  }
  const args = ['-map', `0:${track.index}`, '-c:s', 'text', '-f', 'srt'];
  return parseTranscript((await decodeWhole(recording, args, MAX_SUBTITLE_BYTES)).toString());
}

/** A transcription server does its own decoding, so audio can still be heard. */
async function withoutFfmpeg(
  { bytes, kind, demuxer, folder }: RecordingJob,
  setup: WorkerSetup,
): Promise<Inspection> {
  const nothing = { frames: [], speech: [], durationMs: 0 };
  const transcribe = transcriberFor(setup, folder);
  if (kind !== 'audio' || !transcribe || !setup.settings.transcription.url) {
    return { ...nothing, gaps: [GAPS.noFfmpeg(kind), ...(transcribe ? [] : [GAPS.noTranscriber])] };
  }
  const speech = await transcribe(bytes, demuxer === 'mov' ? 'm4a' : demuxer).catch(() => undefined);
  return speech ? { ...nothing, speech, gaps: [] } : { ...nothing, gaps: [GAPS.transcriberFailed] };
}

/** Looks at and listens to every track, since a player may choose any of them. */
export async function inspectRecording(job: RecordingJob, setup: WorkerSetup): Promise<Inspection> {
  const { bytes, demuxer, folder, intervalMs } = job;
  const recording: Recording = {
    path: join(folder, 'recording'),
    demuxer,
    settings: setup.settings,
    gaps: new Set(),
  };
  await writeFile(recording.path, bytes);
  const probed = await probe(recording);
  if (!probed) return withoutFfmpeg(job, setup);

  const frames: Inspection['frames'][] = [];
  const speech: Passage[][] = [];
  for (const track of probed.tracks) {
    if (track.codec_type === 'audio')
      speech.push(await hearTrack(recording, track, transcriberFor(setup, folder)));
    if (track.codec_type === 'subtitle') speech.push(await readSubtitles(recording, track));
    if (track.codec_type !== 'video') continue;
    // Audio alone needs none of the image libraries.
    const { inspectFrames } = await import('../image/inspect-frames.js');
    const { sampleVideo } = await import('./sample-video.js');
    const seen = await inspectFrames(sampleVideo(recording, track, intervalMs), setup.hashLists);
    frames.push(seen.frames);
    for (const gap of seen.gaps) recording.gaps.add(gap);
  }
  const heardAndSeen = [...frames.flat(), ...speech.flat()];
  const durationMs =
    probed.durationMs || heardAndSeen.reduce((latest, { endMs = 0 }) => Math.max(latest, endMs), 0);
  return { frames: frames.flat(), speech: speech.flat(), gaps: [...recording.gaps], durationMs };
}
