import { createInterface } from 'node:readline';
import type { Readable } from 'node:stream';
import { SluiceError } from '../../errors.js';
import { GAPS } from '../gaps.js';
import type { MediaSettings } from '../media-settings.js';
import { readAtMost } from '../read-at-most.js';
import { runProgram } from './run-program.js';

/** A recording on disk, alone in its folder. */
export interface Recording {
  path: string;
  demuxer: string;
  settings: MediaSettings;
  /** Gathers what could not be screened. */
  gaps: Set<string>;
}

export interface Decoding {
  output: Readable;
  /** Throws if the file turned out to be truncated or unreadable. */
  finished(): Promise<void>;
  stop(): void;
}

/** Room for 8K. With the cap on one allocation, this bounds the decoder's memory. */
export const MAX_FRAME_PIXELS = 36e6;
const MAX_ALLOCATION_BYTES = 256 * 2 ** 20;
const TRUNCATION = /partial file|ended prematurely|filesize and duration do not match/i;
const COMPLAINT = /^(?:\[[^\]]*\] )*\[(?:error|fatal)\]/;

/**
 * Confines ffmpeg to the one file. It gets no network protocol, and no say in the format, so a playlist or a
 * concat script that names other files is never read as one.
 */
export function confinedInput({ path, demuxer }: Pick<Recording, 'path' | 'demuxer'>): string[] {
  return [
    ...['-hide_banner', '-max_alloc', String(MAX_ALLOCATION_BYTES), '-threads', '1'],
    ...['-protocol_whitelist', 'file', '-format_whitelist', demuxer, '-f', demuxer],
    ...(demuxer === 'mov' ? ['-enable_drefs', '0'] : []),
    ...['-i', `file:${path}`],
  ];
}

export function unreadable(): SluiceError {
  return new SluiceError('invalid_media', 'The recording is truncated, damaged or in an unknown codec.');
}

export function tooLong({ max_duration_seconds: limit }: MediaSettings): SluiceError {
  return new SluiceError('too_large', `The recording is longer than the limit of ${limit} seconds.`);
}

/** Runs ffmpeg on a recording, with `before` its input and `after` it, and its output on a pipe. */
export async function decode(
  recording: Recording,
  args: { before?: string[]; after: string[] },
  onLog?: (line: string) => void,
): Promise<Decoding> {
  const { stdout, stderr, succeeded, stop } = await runProgram(recording.settings.ffmpeg, [
    ...['-nostdin', '-nostats', '-loglevel', 'level+info', '-filter_threads', '1'],
    ...(args.before ?? []),
    ...confinedInput(recording),
    ...args.after,
    'pipe:1',
  ]);
  let isTruncated = false;
  async function readLog(): Promise<void> {
    for await (const line of createInterface(stderr)) {
      if (line.startsWith('[info]')) continue;
      isTruncated ||= TRUNCATION.test(line);
      if (COMPLAINT.test(line)) recording.gaps.add(GAPS.damaged);
      onLog?.(line);
    }
  }
  const logRead = readLog();
  return {
    output: stdout,
    stop,
    async finished() {
      await logRead;
      if (isTruncated || !(await succeeded)) throw unreadable();
    },
  };
}

/** All of ffmpeg's output. More than `maxBytes` means that the recording is too long. */
export async function decodeWhole(recording: Recording, after: string[], maxBytes: number): Promise<Buffer> {
  const { output, finished, stop } = await decode(recording, { after });
  const bytes = await readAtMost(output, maxBytes);
  if (!bytes) {
    stop();
    throw tooLong(recording.settings);
  }
  await finished();
  return bytes;
}
