import type { Finding } from '../../detectors/detector.js';
import { mergeSpans } from '../../text/merge-spans.js';
import { createPlaceholders, type Placeholders } from '../../text/placeholders.js';
import { replaceSpans } from '../json-text.js';
import { isAttack, REMOVED } from './judge-slots.js';

/** Bounds the cost of looking for each value in every text. The detectors' own findings have no such limit. */
const MAX_SOUGHT_VALUES = 200;
const SHORTEST_SOUGHT_VALUE = 4;
const WORD_CHARACTER = /[\p{Script=Latin}\p{Script=Cyrillic}\p{Script=Greek}\p{N}]/u;

export interface Maskable {
  text: string;
  redactions: Finding[];
}

function isPersonal({ category }: Finding): boolean {
  return category === 'pii' || category === 'secret';
}

function personalValues(texts: Maskable[]): [string, Finding][] {
  const values = new Map<string, Finding>();
  for (const { text, redactions } of texts) {
    for (const finding of redactions.filter(isPersonal))
      values.set(text.slice(finding.start, finding.end), finding);
  }
  return [...values].filter(([{ length }]) => length >= SHORTEST_SOUGHT_VALUE).slice(0, MAX_SOUGHT_VALUES);
}

/** A name or a number may be recognised in one sentence and not in the next. */
function* repeatsIn(text: string, values: [string, Finding][]): Generator<Finding> {
  for (const [value, finding] of values) {
    for (let start = text.indexOf(value); start >= 0; start = text.indexOf(value, start + value.length)) {
      const end = start + value.length;
      if (!WORD_CHARACTER.test((text[start - 1] ?? '') + (text[end] ?? ''))) yield { ...finding, start, end };
    }
  }
}

/**
 * Masks the texts of one request. Placeholders are numbered in order of appearance, so a conversation that grows
 * keeps them. Only personal data and secrets can be restored.
 */
export function maskTexts(texts: Maskable[]): { masked: string[]; restore: Placeholders['restore'] } {
  const personal = createPlaceholders();
  const others = createPlaceholders();
  const values = personalValues(texts);

  const masked = texts.map(({ text, redactions }) => {
    // Only what came before may take a number: an answer that quotes a placeholder must not renumber it.
    personal.reserve(text);
    const spans = mergeSpans([...redactions, ...repeatsIn(text, values)]);
    const byType = new Map(spans.map((span) => [span.type, span]));
    return replaceSpans(text, spans, (type, value) => {
      const finding = byType.get(type);
      if (finding && isAttack(finding.category)) return REMOVED;
      return (finding && isPersonal(finding) ? personal : others).placeholderFor(type, value);
    });
  });
  return { masked, restore: personal.restore };
}
