import { sniffFormat } from './identify-format.js';

/** A program that writes WAV to a pipe cannot know the length, and states one of about 2 or 4 GB. */
const UNKNOWN_WAV_LENGTH = 0x7f000000;
const GIF = { screenFlags: 10, screenBytes: 13, extension: 0x21, image: 0x2c, imageFlags: 9, imageBytes: 11 };
const OGG_HEADER_BYTES = 27;

function wavRunsOver(file: Buffer): boolean {
  const stated = file.readUInt32LE(4);
  return stated < UNKNOWN_WAV_LENGTH && stated > file.length;
}

function paletteBytes(flags = 0): number {
  return flags & 0x80 ? 3 * 2 ** ((flags & 0x07) + 1) : 0;
}

/** Each block is a header and then chunks that begin with their length, up to an empty one. */
function gifRunsOver(file: Buffer): boolean {
  let at = GIF.screenBytes + paletteBytes(file[GIF.screenFlags]);
  while (file[at] === GIF.extension || file[at] === GIF.image) {
    at += file[at] === GIF.image ? GIF.imageBytes + paletteBytes(file[at + GIF.imageFlags]) : 2;
    while (file[at]) at += 1 + (file[at] ?? 0);
    at += 1;
  }
  return at > file.length;
}

/** A page's header ends with a count of segments, whose lengths follow it. */
function oggRunsOver(file: Buffer): boolean {
  let at = 0;
  while (file.toString('latin1', at, at + 4) === 'OggS') {
    const table = at + OGG_HEADER_BYTES;
    const count = file[table - 1] ?? 0;
    at = file.subarray(table, table + count).reduce((end, length) => end + length, table + count);
  }
  return at > file.length;
}

const CHECKS: Record<string, (file: Buffer) => boolean> = {
  'audio/wav': wavRunsOver,
  'audio/ogg': oggRunsOver,
  'image/gif': gifRunsOver,
};

/** For the formats whose decoders read a file that was cut short without complaint. */
export function isTruncated(bytes: Uint8Array): boolean {
  const { mediaType = '' } = sniffFormat(bytes) ?? {};
  return CHECKS[mediaType]?.(Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length)) ?? false;
}
