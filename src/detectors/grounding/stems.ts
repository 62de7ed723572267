/** Words that share this many first letters are taken for forms of one word, as Canada and Canadian are. */
const STEM_LENGTH = 4;

export function stem(word: string): string {
  return word.slice(0, STEM_LENGTH).toLowerCase();
}

export function wordsOf(text: string): string[] {
  return text.match(/[\p{L}\p{M}]+/gu) ?? [];
}

/** Shorter words are mostly grammar. */
export function contentStems(text: string): string[] {
  return wordsOf(text)
    .filter((word) => word.length >= STEM_LENGTH)
    .map(stem);
}
