import { blankEscapes } from '../../text/blank-escapes.js';
import { mergeSpans } from '../../text/merge-spans.js';
import type { Finding } from '../detector.js';
import { FINANCIAL } from './financial.js';
import { GOVERNMENT_IDS } from './government-ids.js';
import { type Label, labelBefore } from './label-before.js';
import { EMAILS, IPV4, IPV6 } from './network-addresses.js';
import { PHONES } from './phones.js';
import type { Recogniser } from './recogniser.js';

/** Each with a quick test for what all of its values hold. Where two claim the same span, the first one wins. */
const GROUPS: [RegExp, Recogniser[]][] = [
  [/@/, [EMAILS]],
  [/\d(?:[A-Z .()-]{0,3}\d){3}/, [...FINANCIAL, ...GOVERNMENT_IDS, IPV4, PHONES]],
  [/:[\da-f]{0,4}:/i, [IPV6]],
];
const LOOK_AHEAD = 12;

function recognise(
  text: string,
  recogniser: Recogniser,
  labelAt: (start: number) => Label | undefined,
): Finding[] {
  const { type, pattern, confirm } = recogniser;
  const findings: Finding[] = [];
  pattern.lastIndex = 0;
  for (let match = pattern.exec(text); match; match = pattern.exec(text)) {
    const { 0: value, index: start } = match;
    const after = text.slice(pattern.lastIndex, pattern.lastIndex + LOOK_AHEAD);
    const confirmed = confirm({ value, after, label: labelAt(start) });
    if (confirmed === false) {
      // A value may begin at a later group, as when a quantity stands before a card number.
      const nextGroup = value.search(/ \d{3}/);
      if (nextGroup > 0) pattern.lastIndex = start + nextGroup;
      continue;
    }
    pattern.lastIndex = start + (confirmed === true ? value : confirmed).length;
    findings.push({ category: 'pii', type, start, end: pattern.lastIndex });
  }
  return findings;
}

/** Ordered, disjoint findings in a normalised text. */
export function findPersonalData(normalised: string): Finding[] {
  const recognisers = GROUPS.flatMap(([hint, group]) => (hint.test(normalised) ? group : []));
  if (recognisers.length === 0) return [];
  const text = blankEscapes(normalised);
  const labels = new Map<number, Label | undefined>();
  function labelAt(start: number): Label | undefined {
    if (!labels.has(start)) labels.set(start, labelBefore(text, start));
    return labels.get(start);
  }
  return mergeSpans(recognisers.flatMap((recogniser) => recognise(text, recogniser, labelAt)));
}
