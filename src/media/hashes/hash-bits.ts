/** A 256-bit PDQ hash as 32 bytes, in the order of its hex form. A list is its hashes end to end. */
export type HashBytes = Uint8Array;

export const HASH_BYTES = 32;
const HASH_WORDS = HASH_BYTES / 4;
export const HASH_BITS = HASH_BYTES * 8;

function countBits(word: number): number {
  const pairs = word - ((word >>> 1) & 0x55555555);
  const nibbles = (pairs & 0x33333333) + ((pairs >>> 2) & 0x33333333);
  return Math.imul((nibbles + (nibbles >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}

function wordsOf(bytes: HashBytes): Int32Array {
  const aligned = bytes.byteOffset % 4 === 0 ? bytes : Uint8Array.from(bytes);
  return new Int32Array(aligned.buffer, aligned.byteOffset, aligned.length / 4);
}

/** The number of bits by which a hash differs from the nearest one in a list. */
export function nearestDistance(hash: HashBytes, list: HashBytes): number {
  const [wanted, listed] = [wordsOf(hash), wordsOf(list)];
  let nearest = HASH_BITS;
  for (let start = 0; start < listed.length; start += HASH_WORDS) {
    let distance = 0;
    for (let word = 0; word < HASH_WORDS && distance < nearest; word++) {
      distance += countBits((wanted[word] ?? 0) ^ (listed[start + word] ?? 0));
    }
    nearest = Math.min(nearest, distance);
  }
  return nearest;
}
