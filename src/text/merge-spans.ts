import type { Span } from './span.js';

/** Orders spans and makes overlapping ones into one, which keeps the other fields of the longest. */
export function mergeSpans<T extends Span>(spans: readonly T[]): T[] {
  const merged: T[] = [];
  let longest = 0;
  for (const span of spans.toSorted((first, second) => first.start - second.start)) {
    const last = merged.at(-1);
    const length = span.end - span.start;
    if (!last || span.start >= last.end) {
      merged.push(span);
      longest = length;
      continue;
    }
    const fields = length > longest ? span : last;
    merged[merged.length - 1] = { ...fields, start: last.start, end: Math.max(last.end, span.end) };
    longest = Math.max(longest, length);
  }
  return merged;
}
