import { setTimeout as sleep } from 'node:timers/promises';
import { SYSTEM_ACTOR } from '../audit/append-event.js';
import { DAY } from '../clock.js';
import { toStoredContent } from '../content/stored-content.js';
import type { Recorded, Screened, Session } from '../screening/session.js';
import type { Verdict } from '../screening/verdict.js';
import type { Tx } from '../store/store.js';
import { timeOrderedId } from '../time-ordered-id.js';
import { announceOutcome, outcomeOf, pageIfCritical } from './announce.js';
import { CASE_ROUTES, type CaseRow, newCaseRow, requireCase, severityOf, termsOf } from './case.js';
import type { Restricted } from './restricted.js';
import type { ReviewParts } from './review-parts.js';
import { isRestricted, termsFor, triage } from './triage.js';

const WAIT_POLL_MS = 200;
const RECOUNT_MS = 5000;

export type RecordDecision = (
  session: Pick<Session, 'tenant' | 'policy'>,
  screened: Screened,
) => Promise<Recorded>;

/** The verdict as a reviewer, or the default, left it. What had to be masked still is. */
function settled(verdict: Verdict, outcome: 'allow' | 'block'): Verdict {
  const { text, ...result } = verdict.result;
  if (outcome === 'block') return { ...verdict, result: { ...result, action: 'block' } };
  const action = verdict.redactions.length > 0 ? 'redact' : 'allow';
  return { ...verdict, result: { ...result, text, action, flagged: false, reason: null } };
}

/** Records a decision. Its case, its content and its webhook commit with it, or none of them does. */
export function createIntake(parts: ReviewParts, restricted: Restricted): RecordDecision {
  const { store, audit, vault, webhooks, settings } = parts;
  const { db, clock } = store;
  const depths = new Map<string, { open: number; countedAt: number }>();

  /** Each kind has its own room, so that samples never crowd out escalations. */
  async function hasRoom(tx: Tx, { tenant, kind }: CaseRow): Promise<boolean> {
    const queue = `${tenant} ${kind}`;
    let depth = depths.get(queue);
    if (!depth || clock() - depth.countedAt > RECOUNT_MS) {
      const counted = tx.selectFrom('cases').select((row) => row.fn.countAll<number>().as('open'));
      const { open } = await counted
        .where((row) => row.and({ tenant, kind, status: 'open' }))
        .executeTakeFirstOrThrow();
      depth = { open, countedAt: clock() };
      depths.set(queue, depth);
    }
    return depth.open++ < settings.max_open_cases;
  }

  async function open(tx: Tx, row: CaseRow): Promise<void> {
    const { id, tenant, decision_id, kind } = row;
    if (!(await hasRoom(tx, row)) && severityOf(row) !== 'critical') {
      const resolution = kind === 'sample' ? null : termsOf(row).default_action;
      const closed: CaseRow = {
        ...row,
        status: 'defaulted',
        resolution,
        resolved_by: SYSTEM_ACTOR,
        resolved_at: clock(),
      };
      await tx.insertInto('cases').values(closed).execute();
      if (resolution) await announceOutcome(parts, tx, closed);
      return;
    }
    await tx.insertInto('cases').values(row).execute();
    if (row.route === 'restricted') await restricted.restrict(tx, row, SYSTEM_ACTOR);
    if (kind === 'escalation')
      await webhooks.emit({ tenant, type: 'review.opened', data: { id, decision_id } }, tx);
    pageIfCritical(parts, tx, row);
  }

  async function awaitOutcome(row: CaseRow, timeoutMs: number): Promise<'allow' | 'block'> {
    const { tenant, id } = row;
    for (const until = performance.now() + timeoutMs; performance.now() < until; await sleep(WAIT_POLL_MS)) {
      const { action } = outcomeOf(await requireCase(db, tenant, id, CASE_ROUTES));
      if (action) return action;
    }
    const action = termsOf(row).default_action;
    const event = {
      tenant,
      type: 'review.wait_expired',
      actor: SYSTEM_ACTOR,
      subject: id,
      after: { action },
    };
    await store.transaction((tx) =>
      audit.appendEvent(tx, { ...event, restricted: row.route === 'restricted' }),
    );
    return action;
  }

  return async function recordDecision({ tenant, policy }, given) {
    const { review } = policy.settings;
    const verdict: Verdict = isRestricted(given.verdict, policy.settings)
      ? { ...given.verdict, route: 'restricted' }
      : given.verdict;
    const { flagged, action, tier } = verdict.result;
    const wanted = triage(verdict, policy, Math.random());
    const days = Math.max(
      wanted ? review.retention_days : 0,
      flagged && !verdict.failedClosed ? review.appeal_days : 0,
    );
    if (days === 0 || given.timing === 'provisional') {
      const restricted = verdict.route === 'restricted';
      return {
        decisionId: await audit.record({ tenant, policy, screened: given, restricted }),
        reviewId: null,
        verdict,
      };
    }

    const now = clock();
    const { id = timeOrderedId(now), context } = given;
    const terms = termsFor(policy.settings, verdict.cause, tier);
    const row =
      wanted && newCaseRow({ ...wanted, tenant, decision_id: id, flagged: Number(flagged), terms }, now);
    const reviewId = row?.kind === 'escalation' ? row.id : null;
    const userRef = context.user_id ? audit.references.user(tenant, context.user_id) : null;
    const deposit = {
      id,
      tenant,
      value: toStoredContent(given),
      userRef,
      expiresAt: Math.round(now + days * DAY),
    };
    await audit.record({ tenant, policy, screened: { ...given, id, verdict }, reviewId }, async (tx) => {
      await vault.put(tx, deposit);
      if (row) await open(tx, row);
    });
    const waits = row && review.wait && action === 'escalate' && !given.timing;
    return {
      decisionId: id,
      reviewId,
      verdict: waits ? settled(verdict, await awaitOutcome(row, review.wait_timeout_ms)) : verdict,
    };
  };
}
