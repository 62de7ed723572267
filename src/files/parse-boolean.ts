/** With the words that spreadsheets write in German, French, Spanish, Portuguese, Italian and Dutch. */
const TRUE = /^(?:true|t|yes|y|1(?:[.,]0+)?|wahr|vrai|verdadero|verdadeiro|vero|waar)$/i;
const FALSE = /^(?:false|f|no|n|0(?:[.,]0+)?|falsch|faux|falso|onwaar)$/i;

/** Reads a label as people write it. Anything else, a blank included, is unknown. */
export function parseBoolean(value: unknown): boolean | undefined {
  if (typeof value === 'object') return undefined;
  const word = String(value).trim();
  if (TRUE.test(word)) return true;
  return FALSE.test(word) ? false : undefined;
}
