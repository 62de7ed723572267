import type { NormalisedText } from './mapped-text.js';
import type { Span } from './span.js';

/**
 * Searches a text and whatever was decoded from it, and returns offsets of the text as it was sent.
 * Respelled variants are guesses, so a search for exact values leaves them out.
 */
export function findInReadings<Found extends Span>(
  normalised: NormalisedText,
  find: (text: string) => Found[],
  { respelled = false } = {},
): Found[] {
  const variants = normalised.variants.filter(
    ({ kind }) => respelled || (kind !== 'leetspeak' && kind !== 'spaced'),
  );
  const found: Found[] = [];
  for (const reading of [normalised, ...variants]) {
    for (const span of find(reading.text)) found.push({ ...span, ...reading.toOriginal(span) });
  }
  return found;
}
