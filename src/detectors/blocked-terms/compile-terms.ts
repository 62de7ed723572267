import { foldCharacters } from '../../text/fold-characters.js';
import { unchanged } from '../../text/rewrite.js';
import type { Span } from '../../text/span.js';
import { letterAt } from './letters.js';
import { createTermIndex } from './term-index.js';
import { walkTerms } from './walk-terms.js';
import { createInsideWordTest, DICTIONARY_REACH, startsWord } from './word-edges.js';

export interface TermMatcher {
  /** The longest term at each place in a normalised text. Spans can overlap. */
  find(text: string): Span[];
  /** Where the first match begins that more text could still make or unmake; else the text's length. */
  unfinishedFrom(text: string): number;
}

/** Longer terms in a script without spaces do not turn up inside other words by chance. */
const LONGEST_AMBIGUOUS_TERM = 3;

const matchers = new WeakMap<readonly string[], TermMatcher>();

function keyOf(term: string): string {
  const { text } = foldCharacters(unchanged(term));
  const folded = text.replace(/[^ -~]/g, (character) => letterAt(character, 0).folded);
  return folded
    .replace(/[A-Z]+/g, (capitals) => capitals.toLowerCase())
    .replace(/[\s_-]+/g, ' ')
    .trim();
}

function createMatcher(terms: readonly string[]): TermMatcher {
  const index = createTermIndex(terms.map(keyOf).filter((key) => key !== ''));

  function search(text: string): { spans: Span[]; unfinishedFrom: number } {
    const spans: Span[] = [];
    const isInsideWord = createInsideWordTest(text);
    let unfinishedFrom = text.length;
    for (let start = 0; start < text.length; start++) {
      const { kind, folded } = letterAt(text, start);
      if (kind === 'gap' || folded === '' || !startsWord(text, start)) continue;
      const { end, unfinished } = walkTerms(index, text, start);
      const isAmbiguous = end > 0 && kind === 'unspaced' && end - start <= LONGEST_AMBIGUOUS_TERM;
      if (unfinished || (isAmbiguous && end + DICTIONARY_REACH > text.length)) {
        unfinishedFrom = Math.min(unfinishedFrom, start);
      }
      if (end > 0 && !(isAmbiguous && isInsideWord({ start, end }))) spans.push({ start, end });
    }
    return { spans, unfinishedFrom };
  }

  return { find: (text) => search(text).spans, unfinishedFrom: (text) => search(text).unfinishedFrom };
}

/**
 * A matcher for whole words and phrases, in any letter case and through common disguises. It is compiled once for
 * each array.
 *
 * @example
 * findInReadings(normalise('Try M4rmalade!'), compileTerms(['marmalade']).find); // [{ start: 4, end: 13 }]
 */
export function compileTerms(terms: readonly string[]): TermMatcher {
  const matcher = matchers.get(terms) ?? createMatcher(terms);
  matchers.set(terms, matcher);
  return matcher;
}
