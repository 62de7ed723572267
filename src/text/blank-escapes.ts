/**
 * Turns the `\n`, `\t` and `\"` of JSON and source code into white space and a quote, keeping every offset.
 * Otherwise their letter would be read as the start of the value that follows.
 */
export function blankEscapes(text: string): string {
  if (!text.includes('\\')) return text;
  return text.replace(/\\[\\nrt"]/g, (sequence) => {
    if (sequence === '\\\\') return sequence;
    return sequence === '\\"' ? '""' : '\n\n';
  });
}
