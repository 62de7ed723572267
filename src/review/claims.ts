import { DAY, MINUTE } from '../clock.js';
import { SluiceError } from '../errors.js';
import type { Db, Tx } from '../store/store.js';
import { skipLocked, takeLock } from '../store/transaction.js';
import type { Caller } from '../tenants/caller.js';
import { type CaseKind, type CaseRoute, type CaseRow, requireCase, routesFor } from './case.js';
import type { ReviewParts } from './review-parts.js';

export interface Wanted {
  id?: string | undefined;
  kind?: CaseKind | undefined;
  route?: CaseRoute | undefined;
}

export interface Exposure {
  seen: number;
  cap: number;
}

export interface Claims {
  /** Leases the most pressing case that this reviewer may take. With `id`, that one, or renews its lease. */
  claim(caller: Caller, wanted: Wanted): Promise<CaseRow | undefined>;
  release(caller: Caller, id: string): Promise<void>;
  /** The open case, locked until `tx` ends, if the caller holds it. */
  held(tx: Tx, caller: Caller, id: string): Promise<CaseRow>;
  exposure(caller: Caller, db?: Db): Promise<Exposure>;
  /** Counts a case against the reviewer's day, once. Throws `exposure_cap_reached`. */
  expose(tx: Tx, caller: Caller, caseId: string): Promise<void>;
}

export function createClaims({ store, settings }: ReviewParts): Claims {
  const { clock, dialect } = store;
  const today = (): number => Math.floor(clock() / DAY);

  async function exposure({ keyId }: Caller, db: Db = store.db): Promise<Exposure> {
    const { seen } = await db
      .selectFrom('exposures')
      .select((row) => row.fn.countAll<number>().as('seen'))
      .where((row) => row.and({ reviewer: keyId, day: today() }))
      .executeTakeFirstOrThrow();
    return { seen, cap: settings.daily_exposure_cap };
  }

  function capReached(): SluiceError {
    const retryAfterSeconds = ((today() + 1) * DAY - clock()) / 1000;
    return new SluiceError(
      'exposure_cap_reached',
      "You have seen today's share of content. The count starts again at midnight UTC.",
      { retryAfterSeconds },
    );
  }

  async function held(tx: Tx, caller: Caller, id: string): Promise<CaseRow> {
    await requireCase(tx, caller.tenant, id, routesFor(caller));
    // Only an update takes the row's lock on both databases. A lease that ran out still counts until someone else claims.
    const row = await tx
      .updateTable('cases')
      .set({ claimed_by: caller.keyId })
      .where((row) => row.and({ id, status: 'open', claimed_by: caller.keyId }))
      .returningAll()
      .executeTakeFirst();
    if (!row)
      throw new SluiceError(
        'conflict',
        'You do not hold this case: it is decided, unclaimed, or with someone else.',
      );
    return row;
  }

  return {
    held,
    exposure,

    claim: (caller, wanted) =>
      store.transaction(async (tx) => {
        const { tenant, keyId } = caller;
        const { seen, cap } = await exposure(caller, tx);
        if (seen >= cap && !wanted.id) throw capReached();
        const now = clock();
        const available = tx
          .selectFrom('cases')
          .select('id')
          .where((row) => row.and({ status: 'open', tenant, ...wanted }))
          .where('route', 'in', routesFor(caller))
          .where((row) =>
            wanted.id
              ? row('lease_until', '<=', now).or('claimed_by', '=', keyId)
              : row('lease_until', '<=', now),
          )
          .where(({ not, exists, selectFrom }) =>
            // Nobody judges one decision twice, so an appeal always gets a fresh pair of eyes.
            not(
              exists(
                selectFrom('cases as other')
                  .select('other.id')
                  .whereRef('other.decision_id', '=', 'cases.decision_id')
                  .where('other.resolved_by', '=', keyId),
              ),
            ),
          )
          .where(({ not, exists, selectFrom, or, eb }) =>
            or([
              eb('kind', '<>', 'appeal'),
              not(
                exists(
                  selectFrom('cases as first')
                    .select('first.id')
                    .whereRef('first.decision_id', '=', 'cases.decision_id')
                    .where((first) => first.and({ 'first.kind': 'escalation', 'first.status': 'open' })),
                ),
              ),
            ]),
          )
          .orderBy('priority')
          .orderBy('due_at')
          .limit(1);
        const next = await skipLocked(available, dialect).executeTakeFirst();
        if (!next) return undefined;
        const lease = { claimed_by: keyId, lease_until: Math.round(now + settings.lease_minutes * MINUTE) };
        return tx.updateTable('cases').set(lease).where('id', '=', next.id).returningAll().executeTakeFirst();
      }),

    release: (caller, id) =>
      store.transaction(async (tx) => {
        await held(tx, caller, id);
        await tx
          .updateTable('cases')
          .set({ claimed_by: null, lease_until: 0 })
          .where('id', '=', id)
          .execute();
      }),

    async expose(tx, caller, caseId) {
      await takeLock(tx, dialect, `exposure ${caller.keyId}`);
      const added = await tx
        .insertInto('exposures')
        .values({ reviewer: caller.keyId, day: today(), case_id: caseId })
        .onConflict((conflict) => conflict.doNothing())
        .returning('case_id')
        .executeTakeFirst();
      const { seen, cap } = await exposure(caller, tx);
      if (added && seen > cap) throw capReached();
    },
  };
}
