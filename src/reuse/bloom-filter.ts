/** One MiB: about 1 false hit in 500 at half a million entries. A false hit costs one query, and nothing else. */
const BITS = 2 ** 23;
const PROBES = 4;

export interface BloomFilter {
  add(digest: Buffer): void;
  mayHold(digest: Buffer): boolean;
}

/** Its entries are already uniform digests, so their own bytes serve as the probes. */
export function createBloomFilter(): BloomFilter {
  const bytes = new Uint8Array(BITS / 8);
  const probes = (digest: Buffer): number[] =>
    Array.from({ length: PROBES }, (_, probe) => digest.readUInt32LE(probe * 4) % BITS);
  return {
    add(digest) {
      for (const bit of probes(digest)) bytes[bit >> 3] = (bytes[bit >> 3] ?? 0) | (1 << (bit & 7));
    },
    mayHold: (digest) => probes(digest).every((bit) => (bytes[bit >> 3] ?? 0) & (1 << (bit & 7))),
  };
}
