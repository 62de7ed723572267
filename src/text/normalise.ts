import { foldCharacters } from './fold-characters.js';
import type { MappedText, NormalisedText, TextVariant } from './mapped-text.js';
import { mergeSpans } from './merge-spans.js';
import { applyEdits, type Edit, unchanged } from './rewrite.js';
import type { Span } from './span.js';
import { readBase64 } from './variants/base64.js';
import { readLeetspeak } from './variants/leetspeak.js';
import { readSpacedLetters } from './variants/spaced-letters.js';
import { readTagCharacters } from './variants/tag-characters.js';
import { readUrlEncoding } from './variants/url-encoding.js';

/** A respelled word means little without the sentence around it. */
const SURROUNDINGS = 100;

function withSurroundings(text: string, { start, end }: Span): Span {
  const from = Math.max(0, start - SURROUNDINGS);
  const to = Math.min(text.length, end + SURROUNDINGS);
  return {
    start: from === 0 ? 0 : from + text.slice(from, start).indexOf(' ') + 1,
    end: to === text.length ? to : end + Math.max(0, text.slice(end, to).lastIndexOf(' ')),
  };
}

function respelled(kind: TextVariant['kind'], source: MappedText, edits: Edit[]): TextVariant | undefined {
  if (edits.length === 0) return undefined;
  const passages = mergeSpans(edits.map((edit) => withSurroundings(source.text, edit)));
  return { kind, ...applyEdits(source, edits, passages) };
}

/** Words that were encoded one by one still make a sentence. */
function joinNeighbours(words: Span[]): Span[] {
  const passages: Span[] = [];
  for (const { start, end } of words) {
    const last = passages.at(-1);
    if (last && start - last.end <= SURROUNDINGS) last.end = end;
    else passages.push({ start, end });
  }
  return passages;
}

function decoded(kind: TextVariant['kind'], source: MappedText, edits: Edit[]): TextVariant | undefined {
  if (edits.length === 0) return undefined;
  return {
    kind,
    ...foldCharacters(applyEdits(source, edits, kind === 'url' ? joinNeighbours(edits) : edits)),
  };
}

/**
 * Removes a text's disguises, keeping a map back to the text as it was sent. Time and memory are linear.
 *
 * @example
 * const { text, toOriginal } = normalise('ｆr\u200bее'); // text is 'free'
 */
export function normalise(text: string): NormalisedText {
  const original = unchanged(text);
  const folded = foldCharacters(original);
  const variants = [
    decoded('tags', original, readTagCharacters(text)),
    decoded('base64', folded, readBase64(folded.text)),
    decoded('url', folded, readUrlEncoding(folded.text)),
    respelled('leetspeak', folded, readLeetspeak(folded.text)),
    respelled('spaced', folded, readSpacedLetters(folded.text)),
  ].filter((variant) => variant !== undefined);
  return { text: folded.text, toOriginal: folded.toOriginal, variants };
}
