import type { Verdict } from '../screening/verdict.js';
import { isJsonDocument, maskJson, type TypedSpan } from '../text/mask-json.js';
import type { Span } from '../text/span.js';

const ESCAPE = /\\(?:u[\da-fA-F]{4}|["\\/bfnrt])/g;

export function looksLikeJson(text: string): boolean {
  return /^\s*(?:\{|\[\s*[{["])/.test(text);
}

export function escapeForJson(value: string): string {
  return JSON.stringify(value).slice(1, -1);
}

/** Turns an offset into what it is after `edits`, which are ordered and disjoint. */
export function shiftOffset(offset: number, edits: readonly { at: number; shift: number }[]): number {
  let low = 0;
  let high = edits.length;
  while (low < high) {
    const middle = (low + high) >> 1;
    if ((edits[middle]?.at ?? 0) <= offset) low = middle + 1;
    else high = middle;
  }
  return offset + (edits[low - 1]?.shift ?? 0);
}

/** Screens JSON with its escapes decoded, as its reader will see it. Spans come back in offsets of `json`. */
export async function screenDecoded(
  json: string,
  screen: (text: string) => Promise<Verdict>,
): Promise<Verdict> {
  const edits: { at: number; shift: number }[] = [];
  let shift = 0;
  const decoded = json.replace(ESCAPE, (sequence: string, index: number) => {
    const at = index - shift + 1;
    shift += sequence.length - 1;
    edits.push({ at, shift });
    return JSON.parse(`"${sequence}"`);
  });
  const verdict = await screen(decoded);
  if (edits.length === 0) return verdict;
  const encoded = <Found extends Span>(span: Found): Found => ({
    ...span,
    start: shiftOffset(span.start, edits),
    end: shiftOffset(span.end, edits),
  });
  const result = { ...verdict.result, findings: verdict.result.findings.map(encoded) };
  return { ...verdict, result, redactions: verdict.redactions.map(encoded) };
}

/** Replaces ordered, disjoint spans. A JSON document stays valid. */
export function replaceSpans(
  text: string,
  spans: TypedSpan[],
  nameValue: (type: string, value: string) => string,
): string {
  if (spans.length === 0) return text;
  if (isJsonDocument(text)) return maskJson(text, spans, nameValue);
  let replaced = '';
  let position = 0;
  for (const { type, start, end } of spans) {
    replaced += text.slice(position, start) + nameValue(type, text.slice(start, end));
    position = end;
  }
  return replaced + text.slice(position);
}
