const WORD = /[\p{L}\p{N}]+/gu;
const PHONE_LIKE = /^[\d\s().+-]+$/;
const DIGIT_GAP = /(?<=\d)[\s().-]{1,3}(?=\d)/g;
/** A phone number may come back with or without its country and trunk prefixes. */
const SIGNIFICANT_DIGITS = 9;
const DIGITS_IN_KEY = 7;

function* wordPairs(text: string): Generator<string> {
  const words = text.toLowerCase().match(WORD) ?? [];
  for (const [index, word] of words.entries()) {
    yield word;
    if (index > 0) yield `${words[index - 1]} ${word}`;
  }
}

function* digitRuns(digits: string): Generator<string> {
  for (let start = 0; start === 0 || start + DIGITS_IN_KEY <= digits.length; start++) {
    yield digits.slice(start, start + DIGITS_IN_KEY);
  }
}

function indexOf(texts: readonly string[]): Set<string> {
  const keys = new Set<string>();
  for (const text of texts) {
    for (const key of wordPairs(text)) keys.add(key);
    for (const [digits] of text.replace(DIGIT_GAP, '').matchAll(/\d+/g)) {
      for (const key of digitRuns(digits)) keys.add(key);
    }
  }
  return keys;
}

/**
 * Returns a test for whether a value occurs in a request's texts, whatever its letter case and punctuation.
 * It looks in an index, so that many values against a long request still take linear time.
 */
export function createRequestValues(texts: readonly string[]): (value: string) => boolean {
  let index: Set<string> | undefined;
  return function requestContains(value) {
    index ??= indexOf(texts);
    const keys = PHONE_LIKE.test(value)
      ? digitRuns(value.replace(/\D/g, '').slice(-SIGNIFICANT_DIGITS))
      : wordPairs(value);
    return [...keys].every((key) => index?.has(key));
  };
}
