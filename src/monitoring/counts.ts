import { OPENAI_CATEGORIES } from '../detectors/categories.js';
import type { Source } from '../detectors/screen-context.js';
import type { Verdict } from '../screening/verdict.js';

/** Counts by `kind:label`, such as `action:block`. These names are stored, so they never change. */
export type Counts = Map<string, number>;

const SCORE_BINS = 10;
/** Latency buckets grow by a quarter-octave from 10 µs, so a percentile is right to within a fifth. */
const FIRST_BUCKET_MS = 0.01;
const BUCKETS_PER_DOUBLING = 4;

export const WHOLE_PIPELINE = 'pipeline';

function latencyBucket(ms: number): number {
  return Math.max(0, Math.ceil(Math.log2(ms / FIRST_BUCKET_MS) * BUCKETS_PER_DOUBLING));
}

export function add(counts: Counts, name: string, amount = 1): void {
  counts.set(name, (counts.get(name) ?? 0) + amount);
}

/** Adds one decision. A restricted one is counted without its category. */
export function countDecision(counts: Counts, verdict: Verdict, source: Source): void {
  const { result, runs, route } = verdict;
  add(counts, `action:${result.action}`);
  add(counts, `stage:${verdict.stage}`);
  add(counts, `source:${source}`);
  add(counts, `language:${result.language}`);
  add(counts, `ms:${WHOLE_PIPELINE}:${latencyBucket(verdict.totalMs)}`);
  let highest = 0;
  for (const name of OPENAI_CATEGORIES) highest = Math.max(highest, result.category_scores[name] ?? 0);
  add(counts, `score:${Math.min(SCORE_BINS - 1, Math.floor(highest * SCORE_BINS))}`);
  if (result.action !== 'allow') {
    const cause = route === 'restricted' ? 'other' : (verdict.cause ?? 'other');
    add(counts, `cause:${cause}`);
    if (result.flagged) add(counts, `flagged:${source}:${cause}`);
  }
  if (verdict.firstStageSample) add(counts, `first_stage:${result.tier ? 'missed' : 'right'}`);
  for (const { name, ms, outcome } of runs) {
    add(counts, `ms:${name}:${latencyBucket(ms)}`);
    if (outcome !== 'ok') add(counts, `${outcome === 'timeout' ? 'timeout' : 'error'}:${name}`);
  }
}

/** The counts of one kind, by label. */
export function ofKind(counts: Counts, kind: string): Record<string, number> {
  const entries = [...counts].filter(([name]) => name.startsWith(`${kind}:`));
  return Object.fromEntries(entries.map(([name, count]) => [name.slice(kind.length + 1), count]));
}

export function total(counts: Record<string, number>): number {
  return Object.values(counts).reduce((sum, count) => sum + count, 0);
}

/** The upper edge of the bucket that holds this share of the runs. */
export function percentileMs(buckets: Record<string, number>, share: number): number {
  let remaining = total(buckets) * share;
  // Integer keys come out in ascending order.
  for (const [bucket, count] of Object.entries(buckets)) {
    remaining -= count;
    if (remaining <= 0) return FIRST_BUCKET_MS * 2 ** (Number(bucket) / BUCKETS_PER_DOUBLING);
  }
  return 0;
}
