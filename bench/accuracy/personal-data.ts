// Span precision, recall and F1 of the `privacy` preset on pii/dev/presidio.
// Usage: npx tsx bench/accuracy/personal-data.ts DATA_FOLDER
import { join } from 'node:path';
import { printTable } from '../../src/cli/print-table.js';
import { readRecords } from '../../src/files/read-records.js';
import { createGuard } from '../../src/library/create-guard.js';
import type { Span } from '../../src/text/span.js';

const GROUPS: Record<string, string> = {
  PERSON: 'name',
  STREET_ADDRESS: 'address',
  ...Object.fromEntries(
    ['US_SSN', 'US_DRIVER_LICENSE', 'CREDIT_CARD', 'EMAIL_ADDRESS', 'PHONE_NUMBER', 'IBAN_CODE'].map(
      (type) => [type, 'identifier'],
    ),
  ),
};

type Typed = Span & { type: string };
const MATCHES: Record<string, (one: Typed, other: Typed) => boolean> = {
  overlapping: (one, other) => one.type === other.type && one.start < other.end && other.start < one.end,
  exact: (one, other) => one.type === other.type && one.start === other.start && one.end === other.end,
};

const guard = await createGuard({ policy: { extends: 'privacy', deadline: { base_ms: 60_000 } } });
const rows: { wanted: Typed[]; found: Typed[] }[] = [];
for await (const { text, fields } of readRecords(join(process.argv[2] ?? '', 'pii/dev/presidio.jsonl'))) {
  const { findings } = await guard.screen(text);
  rows.push({
    wanted: (fields.spans as Typed[])
      .filter(({ type }) => type in GROUPS)
      .map((span) => ({ ...span, type: GROUPS[span.type] ?? '' })),
    found: findings
      .filter(({ category }) => category === 'pii')
      .map((span) => ({ ...span, type: ['name', 'address'].includes(span.type) ? span.type : 'identifier' })),
  });
}

const table = Object.entries(MATCHES).flatMap(([kind, matches]) =>
  ['name', 'address', 'identifier', 'all'].map((group) => {
    const share = (side: 'wanted' | 'found', other: 'wanted' | 'found'): number => {
      const hits = rows.flatMap((row) =>
        row[side]
          .filter(({ type }) => group === 'all' || type === group)
          .map((span) => row[other].some((candidate) => matches(span, candidate))),
      );
      return hits.filter(Boolean).length / hits.length;
    };
    const [precision, recall] = [share('found', 'wanted'), share('wanted', 'found')];
    return [
      kind,
      group,
      ...[precision, recall, (2 * precision * recall) / (precision + recall)].map((value) =>
        value.toFixed(3),
      ),
    ];
  }),
);
printTable(['spans', 'type', 'precision', 'recall', 'F1'], table);
