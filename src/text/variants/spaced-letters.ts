import { type Edit, findEdits } from '../rewrite.js';

const LETTER = 'A-Za-z\\u00e0-\\u00f6\\u00f8-\\u00ff\\u0410-\\u044f';
const SPACED_RUN = new RegExp(
  `(?<![${LETTER}\\d'])[${LETTER}](?:[ .*_/|\\n-]{1,3}[${LETTER}013457](?![${LETTER}\\d])){3,2000}`,
  'g',
);
const GAP = /[ .*_/|\n-]+/g;
const VOWEL = /[aeiouyà-üаеиоуыэюя]/i;
const LETTER_SERIES = /abc|bcd|cde|ijk|uvw|xyz|qwer|asdf|wasd|aeio|rgb|\d\d\d|^.?(.)\1\1|^(?:\D?\d)+\D?$/i;

function joinLetters(run: string): string {
  const gaps = run.match(GAP) ?? [];
  const counts = new Map<string, number>();
  for (const gap of gaps) counts.set(gap, (counts.get(gap) ?? 0) + 1);
  const [betweenLetters = ''] = [...counts].sort((first, second) => second[1] - first[1])[0] ?? [];
  const isArithmetic = /^ [*/|-] $/.test(betweenLetters);
  const joined = run.replace(GAP, (gap) => (gap === betweenLetters ? '' : ' '));
  const isSeries = LETTER_SERIES.test(joined) && !joined.includes(' ');
  return isArithmetic || isSeries || !VOWEL.test(joined) ? run : joined;
}

/** Words spelled out l i k e  t h i s. The commonest gap parts letters, and any other parts words. */
export function readSpacedLetters(text: string): Edit[] {
  return findEdits(text, SPACED_RUN, joinLetters);
}
