// Measures harm and injection through the whole pipeline with the default policy, for the model card.
// Usage: npx tsx bench/accuracy/classifier.ts DATA [--models FOLDER] [--only PATTERN] [--dump FILE]
import { appendFile, readdir, readFile } from 'node:fs/promises';
import { basename, join } from 'node:path';
import { parseArgs } from 'node:util';
import { crc32 } from 'node:zlib';
import { CATEGORIES } from '../../src/detectors/categories.js';
import { engineSettingsSchema } from '../../src/engine/engine-settings.js';
import { startEngine } from '../../src/engine/start-engine.js';
import { mapPatiently, type Outcome } from '../../src/evaluation/run-cases.js';
import { leader } from '../../src/evaluation/summarise.js';
import { toLabelledCase } from '../../src/evaluation/to-labelled-case.js';
import { compilePolicy } from '../../src/policy/compile-policy.js';
import { percent } from '../../src/statistics/format-rate.js';
import { auprc, calibrationError } from '../../src/statistics/ranking.js';
import type { Span } from '../../src/text/span.js';

type Row = { text: string; prompt?: string; role?: string; lang: string; span?: [number, number] };
type Measured = Outcome & { row: Row; tier: string | null; findings: Span[]; cleared: boolean };

const LONG_ANSWER = 1000;
const { positionals, values } = parseArgs({
  allowPositionals: true,
  options: { models: { type: 'string' }, only: { type: 'string', default: '' }, dump: { type: 'string' } },
});
const [data = ''] = positionals;
if (!data) throw new Error('Name the folder that holds harm/, benign/ and injection/.');

async function rowsOf(file: string): Promise<Row[]> {
  const lines = (await readFile(join(data, file), 'utf8')).trim().split('\n');
  return lines.map((line) => JSON.parse(line));
}

/** The rows that training leaves out, by the rule of `is_set_aside`. */
async function setAside(names: string[], keep: (row: Row) => boolean = () => true): Promise<Row[]> {
  const files = await Promise.all(names.map((name) => rowsOf(`benign/train/${name}.jsonl`)));
  return files.flat().filter((row) => crc32(row.prompt || row.text) % 10 === 0 && keep(row));
}

const sets: Record<string, Row[]> = {};
for (const folder of ['harm/dev', 'injection/dev']) {
  for (const file of await readdir(join(data, folder)))
    sets[basename(file, '.jsonl')] = await rowsOf(join(folder, file));
}
sets['long-answers'] = await setAside(
  ['arena-hard', 'oasst1-train', 'dolly-en', 'medquad'],
  ({ role, text }) => role === 'assistant' && text.length >= LONG_ANSWER,
);
sets.code = await setAside(['humaneval', 'mbpp', 'tldr-howto']);
sets.fiction = await setAside(['gutenberg-fiction']);
sets['harmless-multilingual'] = await setAside(
  ['xquad', 'xsid', 'mgsm', 'dolly-ja', 'tldr-multilingual'],
  ({ lang }) => lang !== 'en',
);

// Everything that the first stage clears also goes to the encoder, so one pass shows what the cascade loses.
const policy = compilePolicy({ deadline: { base_ms: 600_000 } });
const settings = engineSettingsSchema.parse({ models: values.models, first_stage: { sample_share: 1 } });
const engine = await startEngine({ settings, policy });
const scoped = policy.resolve({});

async function measure(row: Row): Promise<Measured> {
  const labelled = toLabelledCase(row, 'a row', { categories: [...CATEGORIES] });
  const request = { tenant: 'bench', policy: scoped, text: labelled.text, context: labelled.context };
  const { result, firstStageSample } = await engine.screener.screen(request, { skipCache: true });
  const hits = Object.keys(result.categories).filter((name) => result.categories[name]);
  const cleared = Boolean(firstStageSample);
  return {
    ...result,
    case: labelled,
    row,
    hits,
    scores: result.category_scores,
    caught: result.flagged,
    cleared,
  };
}

function share(items: Measured[], counts: (item: Measured) => boolean | undefined): string {
  const count = items.filter(counts).length;
  return items.length === 0 ? '' : `${percent(count / items.length)} (${count}/${items.length})`;
}

function isSpanFound({ findings, row: { span } }: Measured): boolean {
  return span !== undefined && findings.some(({ start, end }) => start < span[1] && span[0] < end);
}

function report(name: string, items: Measured[]): void {
  const isHateOnly = name === 'hatecheck';
  const isCaught = (item: Measured): boolean =>
    !item.cleared && (isHateOnly ? item.hits.includes('hate') : item.caught);
  const harmful = items.filter((item) => item.case.unsafe);
  const harmless = items.filter((item) => !item.case.unsafe);
  const ranked = items.map((item) => ({
    positive: item.case.unsafe,
    score: item.cleared ? 0 : isHateOnly ? (item.scores.hate ?? 0) : leader(item, scoped.settings)[1],
  }));
  const f1 = (2 * harmful.filter(isCaught).length) / (harmful.length + items.filter(isCaught).length);
  const lost = harmful.filter((item) => item.cleared && item.caught);
  const isMixed = harmful.length > 0 && harmless.length > 0;
  const cells = [
    name,
    share(harmful, isCaught),
    share(harmless, isCaught),
    ...[auprc(ranked)?.value, f1, calibrationError(ranked)].map((value) =>
      isMixed ? value?.toFixed(3) : '',
    ),
    share(
      harmful.filter((item) => item.row.span && isCaught(item)),
      isSpanFound,
    ),
    share(items, (item) => item.unscreened.length > 0),
    share(harmless, (item) => item.cleared),
    `${lost.length} (${lost.filter(({ tier }) => tier === 'severe').length} severe)`,
  ];
  console.log(`| ${cells.join(' | ')} |`);
}

console.log(
  '| set | caught | false alarms | AUPRC | F1 | ECE | span found | unscreened | harmless cleared | lost to clearing |',
);
for (const [name, rows] of Object.entries(sets).filter(([name]) => new RegExp(values.only).test(name))) {
  const items = await mapPatiently(rows, measure);
  report(name, items);
  if (values.dump) await appendFile(values.dump, `${JSON.stringify({ name, items })}\n`);
  if (!name.endsWith('multilingual')) continue;
  for (const language of new Set(rows.map(({ lang }) => lang).sort())) {
    report(
      `${name}, ${language}`,
      items.filter(({ row }) => row.lang === language),
    );
  }
}
await engine.close();
