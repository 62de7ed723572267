import type { Span } from '../../text/span.js';

/** In scripts without spaces, each character counts as a word. */
const WORD =
  /[\u0e00-\u0eff\u3040-\u30ff\u3400-\u9fff]|(?:(?![\u0e00-\u0eff\u3040-\u30ff\u3400-\u9fff])[\p{L}\p{N}\p{M}]){1,200}/gu;

export interface Word extends Span {
  text: string;
}

/** The words of a text in lower case, whatever stands between them. */
export function wordsOf(text: string): Word[] {
  return Array.from(text.matchAll(WORD), ({ 0: word, index }) => ({
    text: word.toLowerCase(),
    start: index,
    end: index + word.length,
  }));
}

/** Each run of `length` words, in order. */
export function phrasesOf(words: readonly Word[], length: number): string[] {
  const texts = words.map(({ text }) => text);
  return texts.slice(length - 1).map((_word, first) => texts.slice(first, first + length).join(' '));
}
