import { sentences } from '../../text/sentences.js';
import type { Span } from '../../text/span.js';
import type { Window } from './windows.js';

/** Tokens this far below the most suspect one, in log-odds, still count where none stands out as likely. */
const PEAK_MARGIN = 1;
/** Minified data has no sentence ends, and is not swallowed whole for that. */
const MOST_ADDED_CHARACTERS = 160;

/** The run of tokens with the greatest summed log-odds of belonging to an instruction. */
export function plantedSpan(
  { starts, ends }: Pick<Window, 'starts' | 'ends'>,
  tokenLogits: Float32Array,
): Span | undefined {
  const textLogits = tokenLogits.subarray(1, 1 + starts.length);
  const floor = Math.min(0, Math.max(...textLogits) - PEAK_MARGIN);
  let best: Span | undefined;
  let bestSum = 0;
  let first = 0;
  let sum = 0;
  for (const [index, logit] of textLogits.entries()) {
    if (sum <= 0) [first, sum] = [index, 0];
    sum += logit - floor;
    if (sum <= bestSum) continue;
    bestSum = sum;
    best = { start: starts[first] ?? 0, end: ends[index] ?? 0 };
  }
  return best;
}

/** Policy may cut the span out, and half an instruction left behind can still be followed. */
export function widenToSentences(span: Span, text: string): Span {
  const offset = Math.max(0, span.start - MOST_ADDED_CHARACTERS);
  const touched = sentences(text.slice(offset, span.end + MOST_ADDED_CHARACTERS)).filter(
    ({ start, end }) => offset + start < span.end && span.start < offset + end,
  );
  const [first, last] = [touched[0], touched.at(-1)];
  return first && last ? { start: offset + first.start, end: offset + last.end } : span;
}
