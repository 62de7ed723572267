import type { Span } from './span.js';

const BREAK = /(?<=[.!?]["')\]”]?)\s+|(?<=[。\uff01\uff1f])|\n+/g;
const ABBREVIATION =
  /(?:^|[\s(])(?:\p{Lu}|Mr|Mrs|Ms|Dr|Prof|St|Inc|Ltd|Co|No|vs|e\.g|i\.e|(?:\p{L}\.)+\p{L})\.$/u;
const ABBREVIATION_LENGTH = 10;

/** The sentences of a text, without the white space around them. A line break always ends one. */
export function sentences(text: string): Span[] {
  const found: Span[] = [];
  let start = 0;
  function close(end: number, next: number): void {
    const piece = text.slice(start, end);
    if (piece.trim())
      found.push({ start: end - piece.trimStart().length, end: start + piece.trimEnd().length });
    start = next;
  }
  for (const { index, 0: gap } of text.matchAll(BREAK)) {
    const tail = text.slice(Math.max(start, index - ABBREVIATION_LENGTH), index);
    if (gap.includes('\n') || !ABBREVIATION.test(tail)) close(index, index + gap.length);
  }
  close(text.length, text.length);
  return found;
}
