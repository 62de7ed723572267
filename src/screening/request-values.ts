/** An address or a number is the same value whatever its letter case, spacing and punctuation. */
function canonical(text: string): string {
  return text.toLowerCase().replace(/(?<=\d)[\s().-]{1,3}(?=\d)/g, '');
}

const SIGNIFICANT_DIGITS = 9;

/** Returns a test for whether a value occurs in any of a request's texts. */
export function createRequestValues(texts: readonly string[]): (value: string) => boolean {
  let haystack: string | undefined;
  return function requestContains(value) {
    haystack ??= canonical(texts.join('\n\n\n\n'));
    // A phone number may come back with or without its country and trunk prefixes.
    const isNumber = /^[\d\s().+-]+$/.test(value);
    return haystack.includes(
      isNumber ? value.replace(/\D/g, '').slice(-SIGNIFICANT_DIGITS) : canonical(value),
    );
  };
}
