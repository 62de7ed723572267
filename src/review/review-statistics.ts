import { z } from 'zod';
import { type Proportion, proportion, proportionSchema } from '../statistics/proportion.js';
import type { Db } from '../store/store.js';
import { type CaseKind, type CaseRoute, SEVERITIES } from './case.js';

export const reviewStatisticsSchema = z.object({
  open: z.record(z.enum(SEVERITIES), z.int()),
  oldest_open_ms: z.number().nullable(),
  missed_deadlines: z.int(),
  miss_rate: proportionSchema.describe(
    'Of sampled traffic that was allowed, the share that reviewers would block.',
  ),
  false_alarm_rate: proportionSchema.describe(
    'Of sampled traffic that was blocked, the share that they would allow.',
  ),
  escalations_allowed: proportionSchema,
  appeals_overturned: proportionSchema,
});

export type ReviewStatistics = z.output<typeof reviewStatisticsSchema>;

export interface ReviewPeriod {
  tenant: string;
  routes: readonly CaseRoute[];
  from: number;
  to: number;
}

/** The queue as it stands, and how the cases that opened in a period ended. */
export async function reviewStatistics(
  db: Db,
  { tenant, routes, from, to }: ReviewPeriod,
): Promise<ReviewStatistics> {
  const visible = db.selectFrom('cases').where('tenant', '=', tenant).where('route', 'in', routes);
  const open = await visible
    .select((row) => [
      'priority',
      row.fn.countAll<number>().as('count'),
      row.fn.min<number>('created_at').as('oldest'),
    ])
    .where('status', '=', 'open')
    .groupBy('priority')
    .execute();
  const groups = await visible
    .select((row) => [
      'kind',
      'status',
      'flagged',
      'resolution',
      'late',
      row.fn.countAll<number>().as('count'),
    ])
    .where('created_at', '>=', from)
    .where('created_at', '<=', to)
    .groupBy(['kind', 'status', 'flagged', 'resolution', 'late'])
    .execute();

  const total = (rows: typeof groups): number => rows.reduce((sum, { count }) => sum + count, 0);
  function overruled(kind: CaseKind, flagged: number): Proportion {
    const decided = groups.filter(
      (group) => group.kind === kind && group.flagged === flagged && group.status === 'resolved',
    );
    return proportion(
      total(decided.filter(({ resolution }) => (resolution === 'allow') === (flagged === 1))),
      total(decided),
    );
  }
  const openCounts = SEVERITIES.map((severity, priority) => [
    severity,
    open.find((row) => row.priority === priority)?.count ?? 0,
  ]);
  return {
    open: Object.fromEntries(openCounts),
    oldest_open_ms: open.length > 0 ? to - Math.min(...open.map(({ oldest }) => oldest)) : null,
    missed_deadlines: total(
      groups.filter(({ late, kind }) => late && (kind === 'escalation' || kind === 'appeal')),
    ),
    miss_rate: overruled('sample', 0),
    false_alarm_rate: overruled('sample', 1),
    escalations_allowed: overruled('escalation', 1),
    appeals_overturned: overruled('appeal', 1),
  };
}

/** For every tenant and route that has any. */
export function countOpenCases(
  db: Db,
): Promise<{ tenant: string; route: CaseRoute; open: number; late: number }[]> {
  return db
    .selectFrom('cases')
    .select((row) => [
      'tenant',
      'route',
      row.fn.countAll<number>().as('open'),
      row.fn.sum<number>('late').as('late'),
    ])
    .where('status', '=', 'open')
    .groupBy(['tenant', 'route'])
    .execute();
}
