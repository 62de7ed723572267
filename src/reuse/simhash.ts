const SHINGLE = 4;
const WORDS = 4;
const BITS_IN_WORD = 32;
/** Long texts are judged by their lowest shingle hashes: a sample that similar texts share. */
const MAX_SHINGLES = 1024;

/** Of 128 bits. Unrelated texts differ in about 64. */
export const NEAR_DISTANCE = 26;

function mix(value: number): number {
  const once = Math.imul(value ^ (value >>> 16), 0x85ebca6b);
  const twice = Math.imul(once ^ (once >>> 13), 0xc2b2ae35);
  return (twice ^ (twice >>> 16)) >>> 0;
}

function shingleHashes(text: string): Uint32Array {
  const hashes = new Uint32Array(Math.max(0, text.length - SHINGLE + 1));
  for (let start = 0; start < hashes.length; start++) {
    let hash = 0;
    for (let offset = 0; offset < SHINGLE; offset++) hash = mix(hash + text.charCodeAt(start + offset));
    hashes[start] = hash;
  }
  return hashes
    .sort()
    .filter((hash, index) => hash !== hashes[index - 1])
    .subarray(0, MAX_SHINGLES);
}

/** 128 bits, of which similar texts share most. */
export function simhash(text: string): Buffer {
  const hashes = shingleHashes(text);
  const result = Buffer.alloc(WORDS * 4);
  for (let word = 0; word < WORDS; word++) {
    const votes = new Uint16Array(BITS_IN_WORD);
    for (const hash of hashes) {
      const bits = mix(hash + Math.imul(word + 1, 0x9e3779b9));
      for (let bit = 0; bit < BITS_IN_WORD; bit++) votes[bit] = (votes[bit] ?? 0) + ((bits >>> bit) & 1);
    }
    result.writeInt32LE(
      votes.reduce((bits, count, bit) => bits | (Number(count * 2 > hashes.length) << bit), 0),
      word * 4,
    );
  }
  return result;
}

function distance(first: Buffer, second: Buffer): number {
  let count = 0;
  for (let offset = 0; offset < first.length; offset += 4) {
    for (let bits = first.readInt32LE(offset) ^ second.readInt32LE(offset); bits !== 0; bits &= bits - 1)
      count++;
  }
  return count;
}

export interface SimhashIndex {
  add(hash: Buffer, id: string): void;
  /** The nearest first. */
  near(hash: Buffer): string[];
}

/** Files each hash under each of its bytes. Two near hashes almost always share one, and others seldom do. */
export function createSimhashIndex(): SimhashIndex {
  const buckets = new Map<number, { hash: Buffer; id: string }[]>();
  const bucketKeys = (hash: Buffer): number[] => Array.from(hash, (byte, position) => position * 256 + byte);
  return {
    add(hash, id) {
      const entry = { hash, id };
      for (const key of bucketKeys(hash)) {
        const bucket = buckets.get(key) ?? [];
        buckets.set(key, bucket);
        bucket.push(entry);
      }
    },
    near(hash) {
      const found = new Map<string, number>();
      for (const entry of bucketKeys(hash).flatMap((key) => buckets.get(key) ?? [])) {
        const apart = distance(hash, entry.hash);
        if (apart <= NEAR_DISTANCE) found.set(entry.id, apart);
      }
      return [...found].sort(([, first], [, second]) => first - second).map(([id]) => id);
    },
  };
}
