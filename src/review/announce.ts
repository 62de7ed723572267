import { SYSTEM_ACTOR } from '../audit/append-event.js';
import type { Tx } from '../store/store.js';
import { afterCommit } from '../store/transaction.js';
import { type CaseRow, severityOf } from './case.js';
import type { ReviewParts } from './review-parts.js';

/** All that the application is told of a case. Nothing in it shows that a case is restricted. */
export interface CaseOutcome {
  id: string;
  decision_id: string;
  status: 'pending' | 'decided';
  action: 'allow' | 'block' | null;
  /** True where nobody decided in time, and the policy's default applied. */
  by_default: boolean;
}

export function outcomeOf({ id, decision_id, resolution, resolved_by: resolvedBy }: CaseRow): CaseOutcome {
  const action = resolution === 'escalate_legal' ? 'block' : resolution;
  return {
    id,
    decision_id,
    status: action ? 'decided' : 'pending',
    action,
    by_default: resolvedBy === SYSTEM_ACTOR,
  };
}

export function appealStatusOf({ resolution }: CaseRow): 'pending' | 'upheld' | 'overturned' {
  if (resolution === null) return 'pending';
  return resolution === 'allow' ? 'overturned' : 'upheld';
}

/** Records a case's outcome in the audit log, and tells the application. `row` is as it now stands. */
export async function announceOutcome({ audit, webhooks }: ReviewParts, tx: Tx, row: CaseRow): Promise<void> {
  const { id, tenant, kind, decision_id, resolution } = row;
  const type = kind === 'appeal' ? 'appeal.decided' : 'review.decided';
  const actor = row.resolved_by ?? SYSTEM_ACTOR;
  await audit.appendEvent(tx, {
    tenant,
    type,
    actor,
    subject: id,
    after: { decision_id, kind, resolution },
    restricted: row.route === 'restricted',
  });
  if (kind === 'second_opinion') return;
  const data =
    kind === 'appeal' ? { id, decision_id, status: appealStatusOf(row) } : { ...outcomeOf(row), kind };
  await webhooks.emit({ tenant, type, data }, tx);
}

/** Pages as soon as a critical case opens, which leaves the whole of its five minutes to answer in. */
export function pageIfCritical({ alerts }: ReviewParts, tx: Tx, row: CaseRow): void {
  if (severityOf(row) !== 'critical') return;
  const { tenant, route } = row;
  const summary = `A critical case is waiting in the ${route} queue.`;
  afterCommit(tx, () =>
    alerts.raise({
      kind: 'critical_case',
      subject: route,
      tenant,
      severity: 'critical',
      summary,
      restricted: route === 'restricted',
    }),
  );
}
