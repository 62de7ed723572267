import { SluiceError } from '../../errors.js';
import { readTextFile } from '../../files/read-text-file.js';
import { HASH_BYTES, type HashBytes } from './hash-bits.js';

const HASH = /(?<![0-9a-z])[0-9a-f]{64}(?![0-9a-z])/i;
const LIKE_A_HASH = /[0-9a-f]{32}/i;
const SKIPPED = /^[\s,;"]*(?:#|$)/;

/** One hash a line, in any column. Titles may stand above the first, and `#` starts a comment line. */
export async function readHashList(path: string): Promise<HashBytes> {
  const lines = (await readTextFile(path)).split(/\r\n?|\n/);
  const hashes = Buffer.alloc(lines.length * HASH_BYTES);
  let length = 0;
  for (const [at, line] of lines.entries()) {
    if (SKIPPED.test(line)) continue;
    const hash = HASH.exec(line)?.[0];
    if (hash) length += hashes.write(hash, length, 'hex');
    else if (length > 0 || LIKE_A_HASH.test(line)) {
      throw new SluiceError(
        'invalid_file',
        `${path}, line ${at + 1}: there is no PDQ hash of 64 hex digits.`,
      );
    }
  }
  if (length === 0) throw new SluiceError('invalid_file', `${path} holds no PDQ hash of 64 hex digits.`);
  return hashes.subarray(0, length);
}
