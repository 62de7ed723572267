import { z } from 'zod';
import { DAY, isoTime } from '../clock.js';
import type { Store } from '../store/store.js';
import { type Counts, ofKind, total } from './counts.js';
import type { Rollups } from './rollups.js';

/** With fewer decisions on either side, the index is mostly noise. */
const MIN_DECISIONS = 200;
const BASELINE_DAYS = 7;
/** Stands in for a share of zero, whose logarithm is infinite. */
const LEAST_SHARE = 0.001;

const index = z.number().nullable();

export const driftSchema = z
  .object({
    baseline: z.string().describe('When the baseline was pinned, or `rolling`.'),
    scores: index,
    languages: index,
    categories: index,
  })
  .describe(
    'The population stability index of the last day against the baseline. Null without enough traffic.',
  );

export type Drift = z.output<typeof driftSchema>;

export function populationStability(
  baseline: Record<string, number>,
  recent: Record<string, number>,
): number | null {
  const [before, after] = [total(baseline), total(recent)];
  if (Math.min(before, after) < MIN_DECISIONS) return null;
  return Object.keys({ ...baseline, ...recent }).reduce((sum, label) => {
    const expected = Math.max(LEAST_SHARE, (baseline[label] ?? 0) / before);
    const actual = Math.max(LEAST_SHARE, (recent[label] ?? 0) / after);
    return sum + (actual - expected) * Math.log(actual / expected);
  }, 0);
}

function categoryRates(counts: Counts): Record<string, number> {
  return { ...ofKind(counts, 'cause'), ':none': ofKind(counts, 'action').allow ?? 0 };
}

/** Without a pinned baseline, the seven whole days before yesterday serve. */
export async function measureDrift({ db, clock }: Store, rollups: Rollups, tenant: string): Promise<Drift> {
  const now = clock();
  const yesterday = now - (now % DAY) - DAY;
  const pinned = await db
    .selectFrom('drift_baselines')
    .selectAll()
    .where('tenant', '=', tenant)
    .executeTakeFirst();
  const baseline: Counts = pinned
    ? new Map(JSON.parse(pinned.counts))
    : await rollups.sum({ tenant, from: yesterday - BASELINE_DAYS * DAY, to: yesterday });
  const recent = await rollups.sum({ tenant, from: now - DAY, to: now + 1 });
  return {
    baseline: pinned ? isoTime(pinned.created_at) : 'rolling',
    scores: populationStability(ofKind(baseline, 'score'), ofKind(recent, 'score')),
    languages: populationStability(ofKind(baseline, 'language'), ofKind(recent, 'language')),
    categories: populationStability(categoryRates(baseline), categoryRates(recent)),
  };
}
