import { LEET_LETTERS } from '../../text/variants/leetspeak.js';
import { letterAt } from './letters.js';
import type { Prefix, TermIndex } from './term-index.js';
import { endsWord } from './word-edges.js';

/** One way of reading the text from a starting point as the beginning of a term. */
interface Reading {
  position: number;
  prefix: Prefix;
  /** Letters written as digits. */
  digits: number;
  /** It rests on a dropped accent, a dropped space or punctuation inside a word, as honest words can. */
  loose: boolean;
  /** Every letter so far stood apart, l i k e  t h i s. */
  spaced: boolean;
}

export interface WalkResult {
  /** Where the longest term ends, or 0. */
  end: number;
  /** More text could change the result. */
  unfinished: boolean;
}

const SHORTEST_LOOSE_TERM = 5;
const SHORTEST_SPACED_TERM = 3;
const LONGEST_LETTER_GAP = 3;
/** Bounds the work at one starting point, whatever the text and the terms. */
const MOST_READINGS = 2000;
const LETTER_GAP = /[\s.*_/|~+·•-]/;
const WORD_GAP = /[\s_*~-]+|[.+/](?!\s)/y;
const INSIDE_WORD = /[.*_~·•-]/;
const LONE_LETTER_BEFORE = /(?:^|[^\p{L}'])\p{L}[ .*_-]$/u;
const LONE_LETTER_AFTER = /^[ .*_-]\p{L}(?!\p{L})/u;

function afterLetterGap(text: string, position: number): number {
  let end = position;
  while (end < position + LONGEST_LETTER_GAP && LETTER_GAP.test(text.charAt(end))) end++;
  return end;
}

function isCredible(
  text: string,
  start: number,
  { position, prefix, digits, loose, spaced }: Reading,
): boolean {
  if (!endsWord(text, position) || digits * 2 > prefix.depth) return false;
  if (prefix.depth >= SHORTEST_LOOSE_TERM) return true;
  if (!spaced) return !loose;
  if (letterAt(text, start).kind === 'unspaced') return true;
  // A short term must be the whole of what is spelled out, or `c l a s s` would hold one.
  return (
    prefix.depth >= SHORTEST_SPACED_TERM &&
    !LONE_LETTER_BEFORE.test(text.slice(Math.max(0, start - 3), start)) &&
    !LONE_LETTER_AFTER.test(text.slice(position, position + 3))
  );
}

/** The readings that take the next character as a letter of a term. */
function readLetter(index: TermIndex, text: string, reading: Reading, next: Reading[]): void {
  const { position, prefix, digits, loose, spaced } = reading;
  const { folded, unaccented } = letterAt(text, position);
  function add(letters: string, addedDigits: number, isLoose: boolean): void {
    const extended = index.extend(prefix, letters);
    if (!extended) return;
    next.push({
      position: position + 1,
      prefix: extended,
      digits: digits + addedDigits,
      loose: isLoose,
      spaced,
    });
  }
  add(folded, 0, loose);
  if (unaccented) add(unaccented, 0, true);
  for (const letter of LEET_LETTERS[folded] ?? '') add(letter, /[\d!|]/.test(folded) ? 1 : 0, loose);
}

/** The readings that pass over something: a gap between words or letters, or a letter held dooown. */
function readFiller(index: TermIndex, text: string, start: number, reading: Reading, next: Reading[]): void {
  const { position, prefix, spaced } = reading;
  const { kind, folded } = letterAt(text, position);
  const previous = letterAt(text, position - 1);
  const isRepeat = folded === previous.folded;
  if (kind === 'word' && isRepeat) {
    const isHeld = [position - 2, position + 1].some((other) => letterAt(text, other).folded === folded);
    if (isHeld && !/\d/.test(folded)) next.push({ ...reading, position: position + 1 });
  }
  if (previous.kind === 'gap' || LETTER_GAP.test(previous.folded)) return;

  const afterSpace = index.extend(prefix, ' ');
  if (kind === 'word' || kind === 'unspaced') {
    if (afterSpace && !spaced) next.push({ ...reading, prefix: afterSpace, loose: true });
    return;
  }
  WORD_GAP.lastIndex = position;
  if (afterSpace && WORD_GAP.test(text))
    next.push({ ...reading, position: WORD_GAP.lastIndex, prefix: afterSpace });
  const gapEnd = afterLetterGap(text, position);
  if (gapEnd === position || !index.canGrow(prefix)) return;
  if (spaced || position === start + 1) next.push({ ...reading, position: gapEnd, spaced: true });
  if (!spaced && INSIDE_WORD.test(folded)) next.push({ ...reading, position: position + 1, loose: true });
}

/** Follows every reading of the text from `start` for as long as some term begins that way. */
export function walkTerms(index: TermIndex, text: string, start: number): WalkResult {
  const result = { end: 0, unfinished: false };
  const pending: Reading[] = [];
  readLetter(
    index,
    text,
    { position: start, prefix: index.root, digits: 0, loose: false, spaced: false },
    pending,
  );

  for (
    let count = 0, reading = pending.pop();
    reading && count < MOST_READINGS;
    count++, reading = pending.pop()
  ) {
    const { position, prefix, spaced } = reading;
    const followsGap = LETTER_GAP.test(text.charAt(position - 1));
    if (index.isTerm(prefix)) {
      if (position > result.end && isCredible(text, start, reading)) result.end = position;
      if (spaced && position + LONGEST_LETTER_GAP > text.length) result.unfinished = true;
    }
    if (position >= text.length) {
      result.unfinished = true;
      continue;
    }
    readFiller(index, text, start, reading, pending);
    if (letterAt(text, position).kind !== 'gap' && (!spaced || followsGap))
      readLetter(index, text, reading, pending);
  }
  return result;
}
