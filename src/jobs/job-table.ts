import { decrypt, encrypt } from '../store/cipher.js';
import type { Store, Tx } from '../store/store.js';
import { skipLocked } from '../store/transaction.js';
import { timeOrderedId } from '../time-ordered-id.js';
import type { JobState, NewJob } from './job.js';
import type { JobRow } from './jobs-migration.js';

export const LEASE_MS = 15_000;

export type Claim = Pick<JobRow, 'id' | 'tenant' | 'attempts' | 'payload'>;
export type Outcome =
  | { status: 'done'; result: unknown }
  | { status: 'failed'; error: JobState['error'] }
  | { status: 'pending'; error: JobState['error']; runAt: number };

export interface JobTable {
  insert(tx: Tx, queue: string, job: NewJob<unknown>): Promise<string>;
  countPending(queue: string, tx?: Tx): Promise<number>;
  claim(queue: string, limit: number): Promise<Claim[]>;
  payloadOf(claim: Claim): unknown;
  /** False if another replica has taken the job over. */
  renew(claim: Claim): Promise<boolean>;
  settle(claim: Claim, outcome: Outcome): Promise<void>;
  /** Hands a job back without counting the attempt. */
  release(claim: Claim): Promise<void>;
  get(tenant: string, id: string): Promise<JobState | undefined>;
  removeFinished(before: number): Promise<void>;
}

export function createJobTable(store: Store): JobTable {
  const { db, clock } = store;
  const key = store.deriveKey('jobs');

  function seal(id: string, value: unknown): Buffer {
    return encrypt(key, JSON.stringify(value ?? null), id);
  }

  function unseal(id: string, sealed: Buffer | null): unknown {
    return sealed && JSON.parse(decrypt(key, sealed, id).toString());
  }

  async function update({ id, attempts }: Claim, change: Partial<JobRow>): Promise<boolean> {
    const held = db.updateTable('jobs').where((job) => job.and({ id, attempts, status: 'pending' }));
    return (await held.set(change).executeTakeFirstOrThrow()).numUpdatedRows > 0;
  }

  return {
    async insert(tx, queue, { tenant, payload, id = timeOrderedId(clock()), runAt = clock() }) {
      await tx
        .insertInto('jobs')
        .values({
          id,
          queue,
          tenant,
          status: 'pending',
          payload: seal(id, payload),
          attempts: 0,
          run_at: runAt,
          created_at: clock(),
        })
        .execute();
      return id;
    },

    async countPending(queue, tx) {
      const pending = (tx ?? db).selectFrom('jobs').where((job) => job.and({ status: 'pending', queue }));
      return (await pending.select(db.fn.countAll<number>().as('count')).executeTakeFirstOrThrow()).count;
    },

    async claim(queue, limit) {
      const due = db
        .selectFrom('jobs')
        .where((job) => job.and({ status: 'pending', queue }))
        .where('run_at', '<=', clock())
        .orderBy('run_at')
        .limit(limit);
      // An idle queue is only read, so that polling it never holds up the writer.
      if (!(await due.select('id').executeTakeFirst())) return [];
      return store.transaction(async (tx) => {
        const locked = skipLocked(due.select(['id', 'tenant', 'attempts', 'payload']), store.dialect);
        const { rows } = await tx.executeQuery(locked.compile());
        if (rows.length === 0) return [];
        await tx
          .updateTable('jobs')
          .set((job) => ({ attempts: job('attempts', '+', 1), run_at: clock() + LEASE_MS }))
          .where(
            'id',
            'in',
            rows.map(({ id }) => id),
          )
          .execute();
        return rows.map((row) => ({ ...row, attempts: row.attempts + 1 }));
      });
    },

    payloadOf: ({ id, payload }) => unseal(id, payload),
    renew: (claim) => update(claim, { run_at: clock() + LEASE_MS }),

    async settle(claim, outcome) {
      const { status } = outcome;
      const result = status === 'done' ? seal(claim.id, outcome.result) : null;
      const error = status === 'done' ? null : JSON.stringify(outcome.error);
      const now = clock();
      const rest =
        status === 'pending' ? { run_at: outcome.runAt } : { payload: null, run_at: now, finished_at: now };
      await update(claim, { status, result, error, ...rest });
    },

    async release(claim) {
      await update(claim, { attempts: claim.attempts - 1, run_at: clock() });
    },

    async get(tenant, id) {
      const row = await db
        .selectFrom('jobs')
        .select(['id', 'queue', 'status', 'attempts', 'result', 'error', 'created_at', 'finished_at'])
        .where((job) => job.and({ id, tenant }))
        .executeTakeFirst();
      if (!row) return undefined;
      return {
        ...row,
        result: unseal(id, row.result),
        error: JSON.parse(row.error ?? 'null'),
        created_at: new Date(row.created_at).toISOString(),
        finished_at: row.finished_at === null ? null : new Date(row.finished_at).toISOString(),
      };
    },

    async removeFinished(before) {
      await db
        .deleteFrom('jobs')
        .where('status', 'in', ['done', 'failed'])
        .where('run_at', '<', before)
        .execute();
    },
  };
}
