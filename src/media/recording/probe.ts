import { json } from 'node:stream/consumers';
import { z } from 'zod';
import { SluiceError } from '../../errors.js';
import { confinedInput, MAX_FRAME_PIXELS, type Recording, tooLong, unreadable } from './ffmpeg.js';
import { runProgram } from './run-program.js';

const MAX_TRACKS = 64;
const ENTRIES =
  'format=duration:stream=index,codec_type,codec_name,width,height:stream_disposition=attached_pic:stream_side_data=rotation';

const trackSchema = z.object({
  index: z.int(),
  codec_type: z.string().optional(),
  codec_name: z.string().default(''),
  width: z.int().default(0),
  height: z.int().default(0),
  disposition: z.object({ attached_pic: z.int() }).optional(),
  side_data_list: z.array(z.object({ rotation: z.number().optional() })).default([]),
});

const probeSchema = z.object({
  streams: z.array(trackSchema),
  format: z.object({ duration: z.coerce.number().catch(0) }),
});

export type Track = z.output<typeof trackSchema>;

export interface Probed {
  tracks: Track[];
  /** As the container states it, which may be 0 or untrue. */
  durationMs: number;
}

/** The tracks of a recording, checked against the limits. Nothing if ffprobe is not installed. */
export async function probe(recording: Recording): Promise<Probed | undefined> {
  const args = ['-loglevel', 'quiet', '-of', 'json', '-show_entries', ENTRIES, ...confinedInput(recording)];
  const program = await runProgram(recording.settings.ffprobe, args).catch(() => undefined);
  if (!program) return undefined;
  const { data } = probeSchema.safeParse(await json(program.stdout).catch(() => undefined));
  if (!data?.streams.some(({ codec_type: type }) => type === 'video' || type === 'audio')) throw unreadable();

  const { streams: tracks, format } = data;
  if (format.duration > recording.settings.max_duration_seconds) throw tooLong(recording.settings);
  if (tracks.length > MAX_TRACKS) {
    throw new SluiceError('too_large', `The recording has more than ${MAX_TRACKS} tracks.`);
  }
  if (tracks.some(({ width, height }) => width * height > MAX_FRAME_PIXELS)) {
    throw new SluiceError('too_large', `The video's frames are over ${MAX_FRAME_PIXELS / 1e6} megapixels.`);
  }
  return { tracks, durationMs: Math.round(format.duration * 1000) };
}
