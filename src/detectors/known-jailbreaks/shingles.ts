/** Four words are rare enough to tell a copy from a common phrase, and few enough to survive edits. */
export const SHINGLE_WORDS = 4;

const FNV_OFFSET = 0x811c9dc5;
const FNV_PRIME = 0x01000193;
const ASCII_END = 0x80;
const WORD_CHARACTER = /[\p{L}\p{N}\p{M}]/u;
/** Scripts that put no space between words, so each of their characters counts as one. */
const UNSPACED = /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Thai}]/u;
const APOSTROPHES = "'’";
const ASCII_FOLDS = Uint8Array.from({ length: ASCII_END }, (_, code) => {
  const character = String.fromCharCode(code);
  return WORD_CHARACTER.test(character) ? character.toLowerCase().charCodeAt(0) : 0;
});

/** The lower-case code of a letter or digit, and 0 for anything else. */
function foldAt(text: string, index: number): number {
  const code = text.charCodeAt(index);
  if (code < ASCII_END) return ASCII_FOLDS[code] ?? 0;
  const character = text.charAt(index);
  return WORD_CHARACTER.test(character) ? character.toLowerCase().charCodeAt(0) : 0;
}

function mix(hash: number, value: number): number {
  return Math.imul(hash ^ value, FNV_PRIME);
}

type Visit = (hash: number, start: number, end: number) => void;

function forEachWord(text: string, visit: Visit): void {
  let start = -1;
  let hash = FNV_OFFSET;
  function endWord(end: number): void {
    if (start >= 0) visit(hash, start, end);
    start = -1;
    hash = FNV_OFFSET;
  }

  for (let index = 0; index < text.length; index++) {
    const code = foldAt(text, index);
    if (code === 0) {
      if (!APOSTROPHES.includes(text.charAt(index))) endWord(index);
      continue;
    }
    const standsAlone = code >= ASCII_END && UNSPACED.test(text.charAt(index));
    if (standsAlone) endWord(index);
    if (start < 0) start = index;
    hash = mix(hash, code);
    if (standsAlone) endWord(index + 1);
  }
  endWord(text.length);
}

/** Visits each run of four words, whatever its letter case and punctuation. It runs on every input, so it makes no strings. */
export function forEachShingle(text: string, visit: Visit): void {
  const hashes: number[] = [];
  const starts: number[] = [];
  forEachWord(text, (hash, start, end) => {
    hashes.push(hash);
    starts.push(start);
    if (hashes.length < SHINGLE_WORDS) return;
    visit(hashes.reduce(mix, FNV_OFFSET), starts.shift() ?? start, end);
    hashes.shift();
  });
}
