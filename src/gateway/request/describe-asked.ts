import type { Asked } from '../answer/answer-checks.js';
import { isUntrusted, type Provenance, type RequestParts, type TextSlot } from './request-parts.js';

/** What the gate needs to know of a request. `sent` gives a text as the model saw it, or nothing if it did not. */
export function describeAsked(
  { texts, media }: RequestParts,
  context: Asked['context'],
  sent: (slot: TextSlot) => string | undefined = ({ text }) => text,
): Asked {
  const seen = texts.flatMap((slot) => {
    const text = sent(slot);
    return text === undefined ? [] : { ...slot, text, original: slot.text };
  });
  const from = (wanted: Provenance): typeof seen => seen.filter(({ provenance }) => provenance === wanted);
  const lastTurn = from('user').at(-1)?.turn;
  const prompt = from('user').flatMap(({ turn, text }) => (turn === lastTurn ? text : []));
  const retrieved = from('retrieved').flatMap(({ text }) => text);
  // Where the model saw its sources masked, its answer has to be compared with the masked ones.
  const isMasked = from('retrieved').some(({ text, original }) => text !== original);
  // An answer about a PDF rests on pages that nothing here has read, and not on the file's name.
  const isPartlyRead = !context.sources && media.some(({ provenance }) => provenance === 'retrieved');
  const known = context.sources && !isMasked ? context.sources : retrieved;
  const sources = isPartlyRead ? [] : known;
  return {
    context: { ...context, prompt: prompt.join('\n'), sources: sources.length > 0 ? sources : undefined },
    systemTexts: from('system').map(({ text }) => text),
    texts: [
      ...seen.flatMap(({ text, original }) => (text === original ? text : [original, text])),
      ...(context.sources ?? []),
    ],
    hasUntrusted: sources.length > 0 || texts.some(isUntrusted) || media.some(isUntrusted),
  };
}
