// Compares Sluice's PDQ hashes with another implementation's.
// Usage: npx tsx bench/accuracy/pdq.ts FOLDER, where FOLDER/expected.jsonl has lines of {file, hash}.
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { nearestDistance } from '../../src/media/hashes/hash-bits.js';
import { pdq } from '../../src/media/hashes/pdq.js';
import { decodeImage } from '../../src/media/image/decode-image.js';

/** Correct implementations differ by up to this, because they decode and scale differently. */
const TOLERATED_BITS = 10;

const [folder] = process.argv.slice(2);
if (!folder) throw new Error('Name the folder that holds the images and expected.jsonl.');

const distances: number[] = [];
for (const line of (await readFile(join(folder, 'expected.jsonl'), 'utf8')).trim().split('\n')) {
  const expected: { file: string; hash: string } = JSON.parse(line);
  for await (const { pixels } of decodeImage(await readFile(join(folder, expected.file)), Infinity)) {
    const distance = nearestDistance((await pdq(pixels)).hash, Buffer.from(expected.hash, 'hex'));
    distances.push(distance);
    console.log(`${String(distance).padStart(3)} bits  ${expected.file}`);
    break;
  }
}
const worst = Math.max(...distances);
console.log(`${distances.length} hashes, at most ${worst} bits apart (tolerated: ${TOLERATED_BITS})`);
process.exitCode = worst > TOLERATED_BITS ? 1 : 0;
