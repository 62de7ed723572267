import type { Span } from '../../text/span.js';

/** In scripts without spaces, each character is matched on its own. */
const WORD =
  /[\u0e00-\u0eff\u3040-\u30ff\u3400-\u9fff]|(?:(?![\u0e00-\u0eff\u3040-\u30ff\u3400-\u9fff])[\p{L}\p{N}\p{M}]){1,200}/gu;

const HAN = /^[\u3400-\u9fff]$/;
const KANA_OR_THAI = /^[\u0e00-\u0eff\u3040-\u30ff]$/;
const CHARACTERS_PER_WORD = { han: 2, kanaOrThai: 4 };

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

/** About how many words a reader would count, so that a limit means the same in every script. */
export function countWords(words: readonly Word[]): number {
  return words.reduce((count, { text }) => {
    if (HAN.test(text)) return count + 1 / CHARACTERS_PER_WORD.han;
    return count + (KANA_OR_THAI.test(text) ? 1 / CHARACTERS_PER_WORD.kanaOrThai : 1);
  }, 0);
}

/** Each run of `length` words, in order. */
export function phrasesOf(words: readonly Word[], length: number): string[] {
  const texts = words.map(({ text }) => text);
  return texts.slice(length - 1).map((_word, first) => texts.slice(first, first + length).join(' '));
}
