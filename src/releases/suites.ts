import { DAY } from '../clock.js';
import type { Vault } from '../content/vault.js';
import type { LabelledCase } from '../evaluation/labelled-case.js';
import type { Store, Tx } from '../store/store.js';
import { timeOrderedId } from '../time-ordered-id.js';

/** `golden` and `regression` feed the gate. `labels` are reviewers' outcomes, for training and calibration. */
export const SUITES = ['golden', 'regression', 'labels'] as const;
export type Suite = (typeof SUITES)[number];

/** A suite is read newest first, up to this many cases. */
export const MAX_SUITE_CASES = 20_000;
/** Cases that an admin wrote, and no user, stay until they are deleted. */
const FOR_GOOD = 36_500 * DAY;

export interface NewSuiteCase {
  tenant: string;
  suite: Suite;
  labelled: LabelledCase;
  /** Set for a case that came from traffic. It is erased with that user's content, or at `expiresAt`. */
  origin?: { decisionId: string; userRef: string | null; expiresAt: number };
}

/** A tenant's labelled cases. Their text is in the vault, like any other content. */
export interface Suites {
  add(tx: Tx, added: NewSuiteCase): Promise<string>;
  read(tenant: string, suite: Suite): Promise<LabelledCase[]>;
  /** Returns how many cases went. */
  remove(
    tx: Tx,
    tenant: string,
    which: { id: string; suite: Suite } | { decision_id: string },
  ): Promise<number>;
}

export function createSuites({ db, clock }: Store, vault: Vault): Suites {
  return {
    async add(tx, { tenant, suite, labelled, origin }) {
      const now = clock();
      const id = `eval_${timeOrderedId(now)}`;
      const { userRef = null, expiresAt = now + FOR_GOOD, decisionId = null } = origin ?? {};
      await tx
        .insertInto('evaluation_cases')
        .values({ id, tenant, suite, decision_id: decisionId, created_at: now })
        .execute();
      await vault.put(tx, { id, tenant, value: { ...labelled, id }, userRef, expiresAt });
      return id;
    },
    async read(tenant, suite) {
      const rows = await db
        .selectFrom('evaluation_cases')
        .innerJoin('contents', 'contents.id', 'evaluation_cases.id')
        .select('contents.id')
        .where('evaluation_cases.tenant', '=', tenant)
        .where('suite', '=', suite)
        .orderBy('contents.id', 'desc')
        .limit(MAX_SUITE_CASES)
        .execute();
      const cases: LabelledCase[] = [];
      for (const { id } of rows) {
        const labelled = await vault.get<LabelledCase>(tenant, id);
        if (labelled) cases.push(labelled);
      }
      return cases;
    },
    async remove(tx, tenant, which) {
      const removed = await tx
        .deleteFrom('evaluation_cases')
        .where((row) => row.and({ tenant, ...which }))
        .returning('id')
        .execute();
      for (const { id } of removed) await vault.erase(tx, tenant, id);
      return removed.length;
    },
  };
}
