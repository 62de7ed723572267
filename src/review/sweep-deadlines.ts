import { SYSTEM_ACTOR } from '../audit/append-event.js';
import { DAY } from '../clock.js';
import type { Tx } from '../store/store.js';
import { skipLocked } from '../store/transaction.js';
import { announceOutcome } from './announce.js';
import { type CaseRow, severityOf, termsOf } from './case.js';
import type { ReviewParts } from './review-parts.js';

const BATCH = 200;

/**
 * An escalation gets its default action, and a sample lapses. An appeal or a restricted case is only marked late
 * and stays in the queue, because nobody but a person may end one.
 */
async function handleLate(parts: ReviewParts, tx: Tx, row: CaseRow): Promise<void> {
  const now = parts.store.clock();
  const needsPerson = row.kind === 'appeal' || row.route === 'restricted';
  const takesDefault = row.kind === 'escalation' && row.resolution === null;
  const change: Partial<CaseRow> = {
    late: 1,
    ...(needsPerson ? {} : { status: 'defaulted', claimed_by: null }),
    ...(takesDefault
      ? { resolution: termsOf(row).default_action, resolved_by: SYSTEM_ACTOR, resolved_at: now }
      : {}),
  };
  await tx.updateTable('cases').set(change).where('id', '=', row.id).execute();
  if (takesDefault) await announceOutcome(parts, tx, { ...row, ...change });
}

/** Deals with each case whose deadline has passed, unless a reviewer is working on it. */
export async function sweepDeadlines(parts: ReviewParts): Promise<void> {
  const { store, alerts } = parts;
  for (let swept = BATCH; swept === BATCH; ) {
    const late = await store.transaction(async (tx) => {
      const now = store.clock();
      const overdue = tx
        .selectFrom('cases')
        .selectAll()
        .where((row) => row.and({ status: 'open', late: 0 }))
        .where('due_at', '<', now)
        .where('lease_until', '<=', now)
        .limit(BATCH);
      const rows = await skipLocked(overdue, store.dialect).execute();
      for (const row of rows) await handleLate(parts, tx, row);
      return rows;
    });
    for (const row of late.filter((row) => severityOf(row) !== 'low')) {
      const { tenant, route } = row;
      const severity = severityOf(row);
      const summary = `A ${severity} case in the ${route} queue missed its deadline.`;
      alerts.raise({
        kind: 'missed_deadline',
        subject: `${route} ${severity}`,
        tenant,
        severity: severity === 'critical' ? severity : 'warning',
        summary,
        restricted: route === 'restricted',
      });
    }
    swept = late.length;
  }
  await store.db
    .deleteFrom('exposures')
    .where('day', '<', Math.floor(store.clock() / DAY))
    .execute();
}
