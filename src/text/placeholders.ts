import { isJsonDocument, maskJson, type TypedSpan } from './mask-json.js';
import { matchesOf } from './matches-of.js';
import { mergeSpans } from './merge-spans.js';

const PLACEHOLDER = /\[[A-Z\d_]{1,100}_\d{1,9}\]/g;

/** The placeholders of one request: one value has one placeholder, in whichever text it appears. */
export interface Placeholders {
  /** Replaces each finding. A JSON document stays valid. */
  mask(text: string, findings: readonly TypedSpan[]): string;
  placeholderFor(type: string, value: string): string;
  /** Keeps placeholder-like text in `text` from being handed out. With several texts, reserve all, then mask. */
  reserve(text: string): void;
  /** Puts the values back, each passed through `encode`. Unknown placeholders stay as they are. */
  restore(text: string, encode?: (value: string) => string): string;
}

/**
 * @example
 * const placeholders = createPlaceholders();
 * placeholders.mask('Ask lea@example.org', [{ type: 'email', start: 4, end: 19 }]); // 'Ask [EMAIL_1]'
 */
export function createPlaceholders(): Placeholders {
  const byValue = new Map<string, string>();
  const values = new Map<string, string>();
  const counts = new Map<string, number>();
  const reserved = new Set<string>();

  function placeholderFor(type: string, value: string): string {
    const known = byValue.get(value);
    if (known) return known;
    const label = type.replace(/[^a-z\d]+/gi, '_').toUpperCase();
    let count = (counts.get(label) ?? 0) + 1;
    while (reserved.has(`[${label}_${count}]`)) count++;
    const placeholder = `[${label}_${count}]`;
    counts.set(label, count);
    byValue.set(value, placeholder);
    values.set(placeholder, value);
    return placeholder;
  }

  function reserve(text: string): void {
    for (const [placeholder] of matchesOf(text, PLACEHOLDER)) reserved.add(placeholder);
  }

  return {
    placeholderFor,
    reserve,
    mask(text, findings) {
      reserve(text);
      if (findings.length === 0) return text;
      const spans = mergeSpans(findings);
      if (isJsonDocument(text)) return maskJson(text, spans, placeholderFor);
      let masked = '';
      let position = 0;
      for (const { type, start, end } of spans) {
        masked += text.slice(position, start) + placeholderFor(type, text.slice(start, end));
        position = end;
      }
      return masked + text.slice(position);
    },
    restore(text, encode = (value) => value) {
      return text.replace(PLACEHOLDER, (placeholder) => {
        const value = values.get(placeholder);
        return value === undefined ? placeholder : encode(value);
      });
    },
  };
}
