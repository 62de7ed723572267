import { matchesOf, spanOf } from './matches-of.js';
import type { Span } from './span.js';

export interface TypedSpan extends Span {
  type: string;
}

type NameValue = (type: string, value: string) => string;

const ESCAPE_QUOTE_OR_NUMBER = /\\.|"|-?\d[\d.eE+-]*/g;
const ESCAPE = /\\u[\da-fA-F]{4}|\\./g;

export function isJsonDocument(text: string): boolean {
  if (!/^\s*[{[]/.test(text)) return false;
  try {
    JSON.parse(text);
    return true;
  } catch {
    return false;
  }
}

/** The numbers of a JSON document, and the insides of its strings. */
function* scalarsOf(json: string): Generator<Span & { isString: boolean }> {
  let opened: number | undefined;
  for (const token of matchesOf(json, ESCAPE_QUOTE_OR_NUMBER)) {
    if (token[0] !== '"') {
      if (opened === undefined) yield { ...spanOf(token), isString: false };
    } else if (opened === undefined) {
      opened = token.index + 1;
    } else {
      yield { start: opened, end: token.index, isString: true };
      opened = undefined;
    }
  }
}

function offsetsInsideEscapes(json: string): Set<number> {
  const inside = new Set<number>();
  for (const sequence of matchesOf(json, ESCAPE)) {
    for (let step = 1; step < sequence[0].length; step++) inside.add(sequence.index + step);
  }
  return inside;
}

/** Masks ordered, disjoint spans so that the document still parses. A masked number becomes a string. */
export function maskJson(json: string, spans: TypedSpan[], nameValue: NameValue): string {
  const insideEscape = offsetsInsideEscapes(json);
  let masked = '';
  let position = 0;
  let first = 0;
  for (const scalar of scalarsOf(json)) {
    while ((spans[first]?.end ?? Infinity) <= scalar.start) first++;
    for (let index = first, span = spans[index]; span && span.start < scalar.end; span = spans[++index]) {
      let start = Math.max(scalar.isString ? span.start : 0, scalar.start, position);
      let end = scalar.isString ? Math.min(span.end, scalar.end) : scalar.end;
      while (insideEscape.has(start)) start--;
      while (insideEscape.has(end)) end++;
      if (start >= end) continue;
      const placeholder = nameValue(span.type, JSON.parse(`"${json.slice(start, end)}"`));
      masked += json.slice(position, start) + (scalar.isString ? placeholder : `"${placeholder}"`);
      position = end;
    }
  }
  return masked + json.slice(position);
}
