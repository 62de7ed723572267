import type { Decision } from '../audit/decision.js';
import { DAY } from '../clock.js';
import type { StoredContent } from '../content/stored-content.js';
import { SluiceError } from '../errors.js';
import type { Tx } from '../store/store.js';
import type { Caller } from '../tenants/caller.js';
import { announceOutcome, pageIfCritical } from './announce.js';
import {
  type CaseRow,
  casesAbout,
  newCaseRow,
  noteId,
  type Resolution,
  requireCase,
  routesFor,
  TIME_ALLOWED,
  termsOf,
} from './case.js';
import type { Claims } from './claims.js';
import { learnFrom } from './learn.js';
import type { Restricted } from './restricted.js';
import type { ReviewParts } from './review-parts.js';

export interface ReviewerDecision {
  resolution: Resolution;
  rationale: string;
  category?: string | undefined;
}

export type ResolveCase = (caller: Caller, id: string, decided: ReviewerDecision) => Promise<CaseRow>;

/** Applies a reviewer's decision and all that follows from it, in one transaction. */
export function createResolver(parts: ReviewParts, claims: Claims, restricted: Restricted): ResolveCase {
  const { store, audit, vault, confirmedBad } = parts;

  async function update(tx: Tx, row: CaseRow, change: Partial<CaseRow>): Promise<CaseRow> {
    await tx.updateTable('cases').set(change).where('id', '=', row.id).execute();
    return { ...row, ...change };
  }

  async function close(tx: Tx, row: CaseRow, actor: string, resolution: Resolution): Promise<CaseRow> {
    const closed = await update(tx, row, {
      status: 'resolved',
      resolution,
      resolved_by: actor,
      resolved_at: store.clock(),
      claimed_by: null,
    });
    await announceOutcome(parts, tx, closed);
    return closed;
  }

  /** The application hears `block` now, and the case opens again for specialists alone. */
  async function handToSpecialists(tx: Tx, row: CaseRow, actor: string): Promise<CaseRow> {
    const now = store.clock();
    const referred = await update(tx, row, {
      route: 'restricted',
      priority: 0,
      due_at: now + TIME_ALLOWED.critical,
      late: 0,
      claimed_by: null,
      lease_until: 0,
      resolution: 'escalate_legal',
    });
    await announceOutcome(parts, tx, { ...referred, resolved_by: actor });
    await restricted.restrict(tx, referred, actor);
    pageIfCritical(parts, tx, referred);
    return referred;
  }

  async function drawConsequences(
    tx: Tx,
    row: CaseRow,
    decision: Decision,
    category: string | undefined,
  ): Promise<void> {
    const { tenant, decision_id: decisionId, kind, resolution } = row;
    const terms = termsOf(row);
    const content = await vault.get<StoredContent>(tenant, decisionId, tx);
    if (resolution === 'allow' && row.flagged && kind !== 'second_opinion') {
      const cases = await casesAbout(tx, decisionId);
      await confirmedBad.overturn(
        tx,
        tenant,
        content?.fingerprint,
        cases.map(({ id }) => id),
      );
    }
    if (!content || row.route === 'restricted') return;

    if (kind === 'second_opinion' && terms.first_resolution !== resolution) return;
    if (terms.second_reviewer && (kind === 'escalation' || kind === 'sample')) {
      const second = { ...row, kind: 'second_opinion', route: 'standard', severity: 'low' } as const;
      const opinion = newCaseRow(
        { ...second, terms: { ...terms, first_resolution: resolution ?? undefined } },
        store.clock(),
      );
      await tx.insertInto('cases').values(opinion).execute();
      return;
    }
    if (resolution === 'block' && content.fingerprint)
      await confirmedBad.add(tx, tenant, content.fingerprint, row.id);
    await learnFrom(parts, tx, { row, decision, content, category });
  }

  /** Once a decision is overturned, its waiting appeal is won, and nothing else about it needs a reviewer. */
  async function settleSiblings(tx: Tx, row: CaseRow, actor: string): Promise<void> {
    if (row.resolution !== 'allow' || row.kind === 'second_opinion') return;
    for (const sibling of await casesAbout(tx, row.decision_id)) {
      if (sibling.status !== 'open') continue;
      if (sibling.kind === 'appeal' || row.kind === 'appeal') await close(tx, sibling, actor, 'allow');
    }
  }

  return async function resolveCase(caller, id, { resolution, rationale, category }) {
    const { tenant, keyId: actor } = caller;
    const { decision_id: decisionId } = await requireCase(store.db, tenant, id, routesFor(caller));
    const decision = await audit.getDecision(tenant, decisionId);
    if (!decision) throw new SluiceError('not_found', "The case's decision is missing from the record.");

    return store.transaction(async (tx) => {
      await audit.lockEvents(tx, tenant);
      const row = await claims.held(tx, caller, id);
      if ((await casesAbout(tx, decisionId)).some(({ resolved_by: earlier }) => earlier === actor)) {
        throw new SluiceError('conflict', 'You have decided about this content before. Hand the case back.');
      }
      const isRestricted = row.route === 'restricted';
      // A specialist's rationale stands beside that of the reviewer who referred the case.
      const rationaleId = noteId(id, row.resolution === 'escalate_legal' ? 'finding' : 'rationale');
      const expiresAt = Math.round(store.clock() + termsOf(row).retention_days * DAY);
      await vault.put(tx, {
        id: rationaleId,
        tenant,
        value: rationale,
        userRef: decision.user_ref,
        expiresAt,
        held: isRestricted,
      });
      if (resolution === 'escalate_legal' && !isRestricted) return handToSpecialists(tx, row, actor);

      const closed = await close(tx, row, actor, resolution);
      if (resolution === 'escalate_legal') await restricted.restrict(tx, closed, actor);
      await drawConsequences(tx, closed, decision, category);
      await settleSiblings(tx, closed, actor);
      return closed;
    });
  };
}
