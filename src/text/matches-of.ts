import type { Span } from './span.js';

/**
 * `String.matchAll` without its copy of the pattern, which costs more than searching a short message.
 * The pattern is global and never matches empty text.
 */
export function* matchesOf(text: string, pattern: RegExp): Generator<RegExpExecArray> {
  let position = 0;
  while (true) {
    pattern.lastIndex = position;
    const match = pattern.exec(text);
    if (!match) return;
    position = pattern.lastIndex;
    yield match;
  }
}

export function spanOf(match: RegExpExecArray): Span {
  return { start: match.index, end: match.index + match[0].length };
}
