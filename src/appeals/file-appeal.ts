import type { Decision } from '../audit/decision.js';
import { DAY } from '../clock.js';
import type { StoredContent } from '../content/stored-content.js';
import { SluiceError } from '../errors.js';
import type { ScopedPolicy } from '../policy/policy.js';
import type { ServingPolicies } from '../releases/serving-policies.js';
import { type CaseRow, type CaseTerms, casesAbout, newCaseRow, noteId } from '../review/case.js';
import type { ReviewParts } from '../review/review-parts.js';
import { termsFor } from '../review/triage.js';
import type { Screener } from '../screening/screener.js';
import type { Caller } from '../tenants/caller.js';

export interface AppealOptions extends ReviewParts {
  policies: ServingPolicies;
  screener: Screener;
}

async function rejudge(
  decision: Decision,
  content: StoredContent | undefined,
  { policies, screener }: AppealOptions,
): Promise<{ policy: ScopedPolicy; rejudged: CaseTerms['rejudged'] }> {
  const { tenant_id: tenant, source, market, scope } = decision;
  const original = await policies.find(tenant, decision.policy_version);
  const context = content?.context ?? { source, market, surface: scope.surface ?? undefined };
  const policy = (original ?? policies.live(tenant)).resolve(context);
  const verdict =
    content && content.attachments.length === 0
      ? await screener.screen(
          { tenant, policy, text: content.text, context },
          { skipCache: true, skipPrecedent: true },
        )
      : undefined;
  const rejudged = {
    policy_version: policy.version,
    version_changed: !original,
    model_changed: screener.modelVersion !== decision.model_version,
    action: verdict?.result.action ?? null,
  };
  return { policy, rejudged };
}

/** Judges a decision again under the policy that made it, and queues it for a person. To appeal twice is to appeal once. */
export async function fileAppeal(
  { tenant, keyId: actor }: Caller,
  decisionId: string,
  note: string,
  options: AppealOptions,
): Promise<CaseRow> {
  const { store, audit, vault } = options;
  const decision = await audit.getDecision(tenant, decisionId);
  if (!decision) throw new SluiceError('not_found', 'There is no such decision.', { param: 'decision_id' });
  const reviews = await casesAbout(store.db, decisionId);
  const earlier = reviews.find(({ kind }) => kind === 'appeal');
  if (earlier) return earlier;
  const review = reviews.find(({ kind, resolution }) => kind !== 'second_opinion' && resolution !== null);
  const wentAgainstUser =
    review?.status === 'resolved' || review?.resolution === 'block'
      ? review.resolution !== 'allow'
      : decision.flagged;
  if (!wentAgainstUser)
    throw new SluiceError('conflict', 'That content was allowed, so there is nothing to appeal.', {
      param: 'decision_id',
    });

  const { policy, rejudged } = await rejudge(
    decision,
    await vault.get<StoredContent>(tenant, decisionId),
    options,
  );
  const terms = { ...termsFor(policy.settings, decision.cause, decision.tier), rejudged };
  const { user_ref: userRef } = decision;
  const now = store.clock();
  const expiresAt = Math.round(now + terms.retention_days * DAY);
  return store.transaction(async (tx) => {
    const restricted = await audit.isRestricted(tx, tenant, decisionId);
    const route = restricted ? 'restricted' : 'standard';
    const row = newCaseRow(
      { tenant, decision_id: decisionId, kind: 'appeal', route, severity: 'normal', flagged: 1, terms },
      now,
    );
    const filed = await tx
      .insertInto('cases')
      .values(row)
      .onConflict((conflict) => conflict.doNothing())
      .returning('id')
      .executeTakeFirst();
    if (!filed)
      return tx
        .selectFrom('cases')
        .selectAll()
        .where((row) => row.and({ decision_id: decisionId, kind: 'appeal' }))
        .executeTakeFirstOrThrow();
    await vault.put(tx, {
      id: noteId(row.id, 'note'),
      tenant,
      value: note,
      userRef,
      expiresAt,
      held: restricted,
    });
    await vault.keepUntil(tx, tenant, decisionId, expiresAt);
    await audit.appendEvent(tx, {
      tenant,
      type: 'appeal.filed',
      actor,
      subject: row.id,
      after: { decision_id: decisionId, rejudged },
      restricted,
    });
    return row;
  });
}
