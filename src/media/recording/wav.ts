export const SAMPLE_RATE = 16_000;
const SAMPLE_BYTES = 2;
export const BYTES_PER_SECOND = SAMPLE_RATE * SAMPLE_BYTES;

const HEADER_BYTES = 44;
const RIFF_PREFIX_BYTES = 8;

/** Mono 16-bit samples under the plain header that even the simplest recognisers read. */
export function toWav(samples: Uint8Array): Buffer {
  const header = Buffer.alloc(HEADER_BYTES);
  header.write('RIFF');
  header.writeUInt32LE(HEADER_BYTES - RIFF_PREFIX_BYTES + samples.length, 4);
  header.write('WAVEfmt ', 8);
  header.writeUInt32LE(16, 16); // The length of the format chunk.
  header.writeUInt16LE(1, 20); // Uncompressed.
  header.writeUInt16LE(1, 22); // One channel.
  header.writeUInt32LE(SAMPLE_RATE, 24);
  header.writeUInt32LE(BYTES_PER_SECOND, 28);
  header.writeUInt16LE(SAMPLE_BYTES, 32);
  header.writeUInt16LE(SAMPLE_BYTES * 8, 34);
  header.write('data', 36);
  header.writeUInt32LE(samples.length, 40);
  return Buffer.concat([header, samples]);
}
