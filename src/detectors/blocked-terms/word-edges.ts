import type { Span } from '../../text/span.js';
import { letterAt } from './letters.js';

const HANGUL = /[가-힣]/;
/** Korean writes particles and endings straight after the word. */
const KOREAN_ENDINGS = /[이가은는을를의에도만과와로야아들다요한하입같]/;

/** How far the dictionary looks on either side of a term. */
export const DICTIONARY_REACH = 6;
/** A dictionary look-up is slow. Past this many in one text, a match stands without one. */
const MOST_LOOKUPS = 2000;

let segmenter: Intl.Segmenter | undefined;

function joins(text: string, position: number): boolean {
  return letterAt(text, position - 1).kind === 'word' && letterAt(text, position).kind === 'word';
}

export function startsWord(text: string, position: number): boolean {
  if (!joins(text, position)) return true;
  const followsEscape = text[position - 2] === '\\' && 'nrt'.includes(text.charAt(position - 1));
  return followsEscape || HANGUL.test(text.charAt(position - 1)) !== HANGUL.test(text.charAt(position));
}

export function endsWord(text: string, position: number): boolean {
  if (!joins(text, position)) return true;
  const next = text.charAt(position);
  return HANGUL.test(text.charAt(position - 1))
    ? KOREAN_ENDINGS.test(next) || !HANGUL.test(next)
    : HANGUL.test(next);
}

/** For scripts without spaces: returns a test for whether a span is only a part of one longer word. */
export function createInsideWordTest(text: string): (span: Span) => boolean {
  let lookups = 0;
  return function isInsideWord({ start, end }) {
    if (++lookups > MOST_LOOKUPS) return false;
    segmenter ??= new Intl.Segmenter('und', { granularity: 'word' });
    const from = Math.max(0, start - DICTIONARY_REACH);
    const word = segmenter.segment(text.slice(from, end + DICTIONARY_REACH)).containing(start - from);
    return (
      word !== undefined &&
      word.segment.length > end - start &&
      from + word.index + word.segment.length >= end
    );
  };
}
