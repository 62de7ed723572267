import { setImmediate as nextTurn, setTimeout as sleep } from 'node:timers/promises';
import { hasErrorCode, SluiceError } from '../errors.js';
import type { Tx } from '../store/store.js';
import { withSavepoint } from '../store/transaction.js';
import type { DecisionRow } from './audit-migration.js';
import type { WriteDecisions } from './write-decisions.js';

const MAX_BATCH = 2000;
/** Under load, a commit costs more than the rows in it, so the next one waits this long for more. */
const GATHER_MS = 5;
const MAX_WAITING = 50_000;

export type Alongside = (tx: Tx, decisionId: string) => Promise<unknown>;

interface Waiting {
  row: DecisionRow;
  alongside: Alongside | undefined;
  resolve(id: string): void;
  reject(error: unknown): void;
}

export interface GroupCommit {
  add(row: DecisionRow, alongside?: Alongside): Promise<string>;
  /** Resolves when nothing waits. */
  drained(): Promise<void>;
}

export interface GroupCommitOptions {
  write: WriteDecisions;
  /** Told of each batch's outcome: its error, or nothing. */
  report(error?: unknown): void;
}

function toAuditError(cause: unknown): SluiceError {
  if (cause instanceof SluiceError && cause.code !== 'store_unavailable') return cause;
  const why = cause instanceof SluiceError ? ` ${cause.message}` : '';
  return new SluiceError('audit_failed', `The decision could not be recorded, so none is given.${why}`, {
    cause,
  });
}

/** What arrives during one commit shares the next, so a sync to disk is paid for once. A lone decision never waits. */
export function createGroupCommit({ write, report }: GroupCommitOptions): GroupCommit {
  const waiting: Waiting[] = [];
  let draining: Promise<void> | undefined;

  async function commit(batch: Waiting[]): Promise<void> {
    const refused = new Set<Waiting>();

    async function choose(tx: Tx): Promise<DecisionRow[]> {
      for (const entry of batch) {
        const { alongside, row } = entry;
        if (!alongside) continue;
        try {
          await withSavepoint(tx, () => alongside(tx, row.id));
        } catch (error) {
          if (hasErrorCode(error, 'store_unavailable')) throw error;
          refused.add(entry);
          entry.reject(toAuditError(error));
        }
      }
      return batch.filter((entry) => !refused.has(entry)).map(({ row }) => row);
    }

    try {
      await write(
        batch.map(({ row }) => row),
        choose,
      );
      report();
      for (const { row, resolve } of batch) resolve(row.id);
    } catch (error) {
      await recover(
        batch.filter((entry) => !refused.has(entry)),
        error,
      );
    }
  }

  /** Where the store works, one row is at fault. Halving the batch finds it and saves the rest. */
  async function recover(batch: Waiting[], error: unknown): Promise<void> {
    if (batch.length > 1 && !hasErrorCode(error, 'store_unavailable')) {
      const half = Math.ceil(batch.length / 2);
      await commit(batch.slice(0, half));
      return commit(batch.slice(half));
    }
    if (!hasErrorCode(error, 'conflict')) report(error);
    const refusal = toAuditError(error);
    for (const { reject } of batch) reject(refusal);
  }

  async function drain(): Promise<void> {
    await nextTurn();
    while (waiting.length > 0) {
      await commit(waiting.splice(0, MAX_BATCH));
      if (waiting.length > 0 && waiting.length < MAX_BATCH) await sleep(GATHER_MS);
    }
    draining = undefined;
  }

  return {
    add: (row, alongside) =>
      new Promise((resolve, reject) => {
        if (waiting.length >= MAX_WAITING)
          throw new SluiceError('overloaded', 'Too many decisions wait to be recorded.');
        waiting.push({ row, alongside, resolve, reject });
        draining ??= drain();
      }),
    drained: async () => draining,
  };
}
