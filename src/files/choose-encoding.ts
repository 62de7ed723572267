import { SluiceError } from '../errors.js';

export interface DecodeOptions {
  /** Such as `windows-1252` or `shift_jis`. A byte-order mark overrides it. */
  encoding?: string | undefined;
  /** What to call the file in errors. */
  name?: string | undefined;
}

const BYTE_ORDER_MARKS = {
  fffe0000: 'utf-32',
  '0000feff': 'utf-32',
  efbbbf: 'utf-8',
  fffe: 'utf-16le',
  feff: 'utf-16be',
};
const LONGEST_MARK = 4;
export const SNIFFED_BYTES = 4096;
/** Zero bytes must fall this many times more often on one side of the pairs for text to be UTF-16. */
const UTF16_IMBALANCE = 4;
const UTF16_LEAST_ZERO_SHARE = 0.02;

function unmarkedUtf16(head: Uint8Array): string | undefined {
  let even = 0;
  let odd = 0;
  for (const [index, byte] of head.entries()) {
    if (byte !== 0) continue;
    if (index % 2 === 0) even++;
    else odd++;
  }
  if (even + odd <= head.length * UTF16_LEAST_ZERO_SHARE) return undefined;
  if (odd > even * UTF16_IMBALANCE) return 'utf-16le';
  return even > odd * UTF16_IMBALANCE ? 'utf-16be' : 'binary';
}

/** The encoding that a file's first bytes show, else the one asked for, else UTF-8. Code pages are never guessed. */
export function chooseEncoding(bytes: Uint8Array, { encoding, name = 'The file' }: DecodeOptions): string {
  const start = Buffer.from(bytes.subarray(0, LONGEST_MARK)).toString('hex');
  const marked = Object.entries(BYTE_ORDER_MARKS).find(([mark]) => start.startsWith(mark))?.[1];
  const chosen = marked ?? encoding ?? unmarkedUtf16(bytes.subarray(0, SNIFFED_BYTES)) ?? 'utf-8';
  if (start === '504b0304') {
    throw new SluiceError('invalid_file', `${name} is a workbook or an archive. Save it as CSV or text.`);
  }
  if (chosen === 'binary' || chosen === 'utf-32') {
    throw new SluiceError('invalid_encoding', `${name} is binary or UTF-32. Save it as UTF-8 text.`);
  }
  return chosen;
}
