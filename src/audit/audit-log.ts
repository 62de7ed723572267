import { loggable } from '../logger.js';
import type { Store, Tx } from '../store/store.js';
import { takeLock } from '../store/transaction.js';
import { isTimeOrderedId, timeOrderedId } from '../time-ordered-id.js';
import { type AppendEvent, createEventAppender, DECISION_RESTRICTED } from './append-event.js';
import { RESTRICTED } from './audit-migration.js';
import { eventChainOf } from './chain.js';
import { type Decision, type NewDecision, toDecision, toDecisionRow } from './decision.js';
import { type Alongside, createGroupCommit } from './group-commit.js';
import { createReferences, type References } from './references.js';
import { createDecisionWriter } from './write-decisions.js';

/** Enough to need new pages, which a full disk refuses. */
const PROBE_CHARACTERS = 65_536;

export interface AuditLog {
  /**
   * Resolves to the decision's id once it is durable. `alongside` commits with it or not at all; it must write
   * through `tx` alone, and may run again after a rollback. Throws `audit_failed`, `overloaded`, or `conflict`
   * for an id that is recorded already.
   */
  record(decision: NewDecision, alongside?: Alongside): Promise<string>;
  appendEvent: AppendEvent;
  /** Hides a decision from search and export for all but specialists. It cannot be undone. */
  restrict(tx: Tx, change: { tenant: string; decisionId: string; actor: string }): Promise<void>;
  /** Takes the tenant's turn to append events. A transaction that also locks cases calls this first. */
  lockEvents(tx: Tx, tenant: string): Promise<void>;
  /** The answer holds until `tx` ends. */
  isRestricted(tx: Tx, tenant: string, decisionId: string): Promise<boolean>;
  /** Finds restricted decisions too: the caller decides who may see them. */
  getDecision(tenant: string, id: string): Promise<Decision | undefined>;
  references: References;
  /** Throws while decisions cannot be recorded. */
  checkReady(): Promise<void>;
  /** Waits for the decisions in hand. */
  close(): Promise<void>;
}

export function createAuditLog({ store }: { store: Store }): AuditLog {
  const references = createReferences(store);
  const appendEvent = createEventAppender(store);
  let failing = false;

  function report(error?: unknown): void {
    if (error && !failing) store.logger.error({ error: loggable(error) }, 'Decisions cannot be recorded');
    if (!error && failing) store.logger.info('Decisions can be recorded again');
    failing = Boolean(error);
  }

  const commits = createGroupCommit({ write: createDecisionWriter(store, appendEvent), report });

  const lockEvents = (tx: Tx, tenant: string): Promise<void> =>
    takeLock(tx, store.dialect, eventChainOf(tenant));

  return {
    references,
    lockEvents,
    appendEvent,
    close: commits.drained,

    async record(decision, alongside) {
      const { id = timeOrderedId(store.clock()) } = decision.screened;
      if (decision.screened.id && !isTimeOrderedId(id))
        throw new TypeError('A decision id must come from timeOrderedId.');
      return commits.add(toDecisionRow(id, decision, references), alongside);
    },

    async restrict(tx, { tenant, decisionId, actor }) {
      const { numUpdatedRows } = await tx
        .updateTable('decisions')
        .set({ restricted: RESTRICTED.later })
        .where((row) => row.and({ id: decisionId, tenant, restricted: RESTRICTED.no }))
        .executeTakeFirstOrThrow();
      if (!numUpdatedRows) return;
      await appendEvent(tx, {
        tenant,
        type: DECISION_RESTRICTED,
        actor,
        subject: decisionId,
        restricted: true,
      });
    },

    async isRestricted(tx, tenant, id) {
      await lockEvents(tx, tenant);
      const row = await tx
        .selectFrom('decisions')
        .select('restricted')
        .where('id', '=', id)
        .executeTakeFirst();
      return row?.restricted !== RESTRICTED.no;
    },

    async getDecision(tenant, id) {
      const row = await store.db.selectFrom('decisions').selectAll().where('id', '=', id).executeTakeFirst();
      return row?.tenant === tenant ? toDecision(row) : undefined;
    },

    async checkReady() {
      await store.db.selectFrom('store_settings').select('name').limit(1).execute();
      if (!failing) return;
      // A replica that is not ready gets no requests, so it must find out for itself that writes work again.
      await store.transaction(async (tx) => {
        const name = timeOrderedId();
        await tx
          .insertInto('store_settings')
          .values({ name, value: '.'.repeat(PROBE_CHARACTERS) })
          .execute();
        await tx.deleteFrom('store_settings').where('name', '=', name).execute();
      });
      report();
    },
  };
}
