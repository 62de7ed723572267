import type { SelectQueryBuilder } from 'kysely';
import { SYSTEM_ACTOR } from '../audit/append-event.js';
import { DAY } from '../clock.js';
import type { Db, Tx } from '../store/store.js';
import type { Tables } from '../store/tables.js';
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

function alertLate({ alerts }: ReviewParts, row: CaseRow): void {
  const { tenant, route } = row;
  const severity = severityOf(row);
  if (severity === 'low') return;
  alerts.raise({
    kind: 'missed_deadline',
    subject: `${route} ${severity}`,
    tenant,
    severity: severity === 'critical' ? severity : 'warning',
    summary: `A ${severity} case in the ${route} queue missed its deadline.`,
    restricted: route === 'restricted',
  });
}

function overdue(db: Db, now: number): SelectQueryBuilder<Tables, 'cases', CaseRow> {
  return db
    .selectFrom('cases')
    .selectAll()
    .where((row) => row.and({ status: 'open', late: 0 }))
    .where('due_at', '<', now)
    .where('lease_until', '<=', now);
}

/** Deals with each case whose deadline has passed, unless a reviewer is working on it. */
export async function sweepDeadlines(parts: ReviewParts): Promise<void> {
  const { store, audit } = parts;
  const now = store.clock();
  const next = (): Promise<CaseRow | undefined> => overdue(store.db, now).limit(1).executeTakeFirst();
  for (let first = await next(); first; first = await next()) {
    const { tenant } = first;
    const late = await store.transaction(async (tx) => {
      await audit.lockEvents(tx, tenant);
      const rows = await skipLocked(
        overdue(tx, now).where('tenant', '=', tenant).limit(BATCH),
        store.dialect,
      ).execute();
      for (const row of rows) await handleLate(parts, tx, row);
      return rows;
    });
    if (late.length === 0) break;
    for (const row of late) alertLate(parts, row);
  }
  await store.db
    .deleteFrom('exposures')
    .where('day', '<', Math.floor(now / DAY))
    .execute();
}
