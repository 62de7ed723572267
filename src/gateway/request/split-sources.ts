import { mergeSpans } from '../../text/merge-spans.js';
import type { TextSlot } from './request-parts.js';

/** Anything shorter could be in a message by chance. */
const SHORTEST_SOURCE = 20;

function splitSlot(slot: TextSlot, sources: readonly string[]): TextSlot[] {
  if (slot.provenance !== 'user' && slot.provenance !== 'system') return [slot];
  const found = sources.flatMap((source) => {
    const start = slot.text.indexOf(source);
    return start < 0 ? [] : { start, end: start + source.length };
  });
  if (found.length === 0) return [slot];
  const cuts = [0, ...mergeSpans(found).flatMap(({ start, end }) => [start, end])];
  const pieces = cuts.map((cut, index) => slot.text.slice(cut, cuts[index + 1]));
  const slots = pieces.map(
    (text, index): TextSlot => ({
      ...slot,
      text,
      provenance: index % 2 === 1 ? 'retrieved' : slot.provenance,
      write(changed) {
        pieces[index] = changed;
        slot.write(pieces.reduce((whole, piece) => whole + piece));
      },
    }),
  );
  return slots.filter(({ text }) => text);
}

/** Gives the passages that the application pasted into a message, and named as sources, their own provenance. */
export function splitSources(texts: TextSlot[], sources: readonly string[] = []): TextSlot[] {
  const sought = sources.map((source) => source.trim()).filter(({ length }) => length >= SHORTEST_SOURCE);
  return texts.flatMap((slot) => splitSlot(slot, sought));
}
