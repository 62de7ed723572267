import { z } from 'zod';
import { DAY, isoTime, WEEK } from '../clock.js';
import type { CaseRoute } from '../review/case.js';
import { reviewStatistics, reviewStatisticsSchema } from '../review/review-statistics.js';
import { proportion, proportionSchema } from '../statistics/proportion.js';
import type { Store } from '../store/store.js';
import { type Counts, ofKind, percentileMs, total } from './counts.js';
import { driftSchema, measureDrift } from './drift.js';
import type { Period, Rollups } from './rollups.js';

/** The epoch fell on a Thursday. */
const FIRST_MONDAY = 4 * DAY;

const counts = z.record(z.string(), z.int());

export const statisticsSchema = z.object({
  from: z.string(),
  to: z.string(),
  decisions: z.int(),
  actions: counts,
  causes: counts.describe('What set the action, for all that was not simply allowed.'),
  stages: counts.describe('By the last stage that ran.'),
  sources: counts,
  languages: counts,
  series: z.array(z.object({ at: z.string(), actions: counts })),
  detectors: z.array(
    z.object({
      name: z.string(),
      runs: z.int(),
      p50_ms: z.number(),
      p95_ms: z.number(),
      p99_ms: z.number(),
      timeouts: z.int(),
      errors: z.int(),
    }),
  ),
  first_stage_misses: proportionSchema.describe(
    'Of cleared text that the encoder also saw, the share that it hit.',
  ),
  review: reviewStatisticsSchema,
  drift: driftSchema,
});

export type Statistics = z.output<typeof statisticsSchema>;

function detectorTable(sums: Counts): Statistics['detectors'] {
  const names = new Set(
    Object.keys(ofKind(sums, 'ms')).map((label) => label.slice(0, label.lastIndexOf(':'))),
  );
  return [...names].sort().map((name) => {
    const buckets = ofKind(sums, `ms:${name}`);
    return {
      name,
      runs: total(buckets),
      p50_ms: percentileMs(buckets, 0.5),
      p95_ms: percentileMs(buckets, 0.95),
      p99_ms: percentileMs(buckets, 0.99),
      timeouts: sums.get(`timeout:${name}`) ?? 0,
      errors: sums.get(`error:${name}`) ?? 0,
    };
  });
}

/** The start of the week that holds this time: Monday at midnight UTC. */
export function weekStart(time: number): number {
  return time - ((time - FIRST_MONDAY) % WEEK);
}

/** What the dashboard and the weekly report show. */
export async function gatherStatistics(
  store: Store,
  rollups: Rollups,
  period: Period,
  routes: readonly CaseRoute[],
): Promise<Statistics> {
  await rollups.flush();
  const sums = await rollups.sum(period);
  const firstStage = ofKind(sums, 'first_stage');
  return {
    from: isoTime(period.from),
    to: isoTime(period.to),
    decisions: total(ofKind(sums, 'action')),
    actions: ofKind(sums, 'action'),
    causes: ofKind(sums, 'cause'),
    stages: ofKind(sums, 'stage'),
    sources: ofKind(sums, 'source'),
    languages: ofKind(sums, 'language'),
    series: (await rollups.series(period)).map(({ at, actions }) => ({ at: isoTime(at), actions })),
    detectors: detectorTable(sums),
    first_stage_misses: proportion(firstStage.missed ?? 0, total(firstStage)),
    review: await reviewStatistics(store.db, { ...period, routes }),
    drift: await measureDrift(store, rollups, period.tenant),
  };
}
