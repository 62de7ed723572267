import { EventEmitter, once } from 'node:events';
import type { Frame } from '../image/decode-image.js';
import { CHANNELS } from '../image/pixels.js';
import { decode, MAX_FRAME_PIXELS, type Recording, tooLong, unreadable } from './ffmpeg.js';
import type { Track } from './probe.js';

const MAX_SIDE = 1280;
/** An even rate comes first, because a screen recording may hold one frame for many seconds. */
const FRAMES_PER_SECOND = 30;
const SCENE_CUT = 0.25;
const SHOWN_FRAME = /^\[Parsed_showinfo.* pts_time:(\S+)/;

function shownSize(track: Track): { width: number; height: number } {
  const isOnItsSide = track.side_data_list.some(({ rotation = 0 }) => Math.abs(rotation) % 180 === 90);
  const [width, height] = isOnItsSide ? [track.height, track.width] : [track.width, track.height];
  const scale = Math.min(1, MAX_SIDE / Math.max(width, height));
  return { width: Math.ceil(width * scale), height: Math.ceil(height * scale) };
}

function filters(track: Track, intervalMs: number): string {
  const { width, height } = shownSize(track);
  // A millisecond early, so that rounding never skips the frame that is due.
  const isDue = `isnan(prev_selected_t)+gte(t-prev_selected_t,${(intervalMs - 1) / 1000})`;
  const sampling = [`fps=${FRAMES_PER_SECOND}:eof_action=pass`, `select='${isDue}+gt(scene,${SCENE_CUT})'`];
  return [
    `scale=${width}:${height}`,
    ...(track.disposition?.attached_pic ? [] : sampling),
    'showinfo',
    // Renumbered once their times are logged, so that the output neither drops nor repeats a frame.
    'settb=1,setpts=N*10',
  ].join(',');
}

async function* inPieces(stream: AsyncIterable<Uint8Array>, size: number): AsyncGenerator<Uint8Array> {
  let piece = new Uint8Array(size);
  let filled = 0;
  for await (let chunk of stream) {
    while (chunk.length > 0) {
      const taken = chunk.subarray(0, size - filled);
      piece.set(taken, filled);
      filled += taken.length;
      chunk = chunk.subarray(taken.length);
      if (filled < size) continue;
      yield piece;
      piece = new Uint8Array(size);
      filled = 0;
    }
  }
}

/** A video track's frames at an interval and at each scene cut. */
export async function* sampleVideo(
  recording: Recording,
  track: Track,
  intervalMs: number,
): AsyncGenerator<Frame> {
  if (track.width * track.height === 0) throw unreadable();
  const { width, height } = shownSize(track);
  const times: number[] = [];
  const log = new EventEmitter();
  const args = {
    before: ['-reinit_filter', '0', '-max_pixels', String(MAX_FRAME_PIXELS)],
    after: [
      '-map',
      `0:${track.index}`,
      '-vf',
      filters(track, intervalMs),
      '-pix_fmt',
      'rgb24',
      '-f',
      'image2pipe',
      '-c:v',
      'rawvideo',
      '-vsync',
      'passthrough',
    ],
  };
  const { output, finished, stop } = await decode(recording, args, (line) => {
    const seconds = SHOWN_FRAME.exec(line)?.[1];
    if (seconds === undefined) return;
    times.push(Math.max(0, Math.round(Number(seconds) * 1000) || 0));
    log.emit('frame');
  });

  try {
    let count = 0;
    for await (const data of inPieces(output, width * height * CHANNELS)) {
      // The time is logged before the frame is written, but the two pipes may be read in either order.
      while (times.length <= count) await once(log, 'frame');
      const startMs = times[count++] ?? 0;
      if (startMs > recording.settings.max_duration_seconds * 1000) throw tooLong(recording.settings);
      yield { pixels: { data, width, height }, view: 0, startMs, endMs: startMs + intervalMs };
    }
    await finished();
    if (count === 0) throw unreadable();
  } finally {
    stop();
  }
}
