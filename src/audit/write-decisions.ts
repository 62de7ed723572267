import { randomBytes } from 'node:crypto';
import { insertRows } from '../store/insert-rows.js';
import type { Store, Tx } from '../store/store.js';
import { type AppendEvent, CHAIN_OPENED, SYSTEM_ACTOR } from './append-event.js';
import type { DecisionRow, Link } from './audit-migration.js';
import { createChainSigner, emptyChain, HASHED_COLUMNS, hashedValues, saveHeads } from './chain.js';
import { addPartitions, weekOf } from './partitions.js';

const COLUMNS = [...HASHED_COLUMNS.decisions, 'chain', 'seq', 'hash'];
const CHAIN_NAME_BYTES = 9;

/** One transaction. `choose` runs first in it, and returns those of `rows` that are to be written. */
export type WriteDecisions = (
  rows: DecisionRow[],
  choose: (tx: Tx) => Promise<DecisionRow[]>,
) => Promise<void>;

/** Each process has its own chain for each tenant, so replicas never wait for one another. Calls must not overlap. */
export function createDecisionWriter(store: Store, appendEvent: AppendEvent): WriteDecisions {
  const signer = createChainSigner(store);
  const committed = new Map<string, Link>();
  const partitioned = new Set<number>();

  async function preparePartitions(rows: DecisionRow[]): Promise<void> {
    const missing = new Set(
      rows.map((row) => weekOf(row.created_at)).filter((week) => !partitioned.has(week)),
    );
    if (missing.size === 0) return;
    await store.transaction((tx) => addPartitions(tx, missing));
    for (const week of missing) partitioned.add(week);
  }

  /** The event is what shows that a whole chain has been removed. */
  async function openChain(tx: Tx, tenant: string): Promise<Link> {
    const chain = randomBytes(CHAIN_NAME_BYTES).toString('base64url');
    await appendEvent(tx, { tenant, type: CHAIN_OPENED, actor: SYSTEM_ACTOR, subject: chain });
    return emptyChain(chain);
  }

  async function append(tx: Tx, rows: DecisionRow[]): Promise<Map<string, Link>> {
    const ends = new Map<string, Link>();
    const values: unknown[][] = [];
    for (const row of rows) {
      const previous = ends.get(row.tenant) ?? committed.get(row.tenant) ?? (await openChain(tx, row.tenant));
      const hashed = hashedValues('decisions', row);
      const link = signer.next(previous, hashed);
      ends.set(row.tenant, link);
      hashed.push(link.chain, link.seq, link.hash);
      values.push(hashed);
    }
    await insertRows(tx, store.dialect, { table: 'decisions', columns: COLUMNS, values });
    await saveHeads(
      tx,
      Array.from(ends, ([tenant, link]) => signer.head(tenant, link)),
    );
    return ends;
  }

  return async function writeDecisions(rows, choose) {
    if (store.dialect === 'postgres') await preparePartitions(rows);
    const ends = await store.transaction(async (tx) => {
      const appended = await append(tx, await choose(tx));
      // A commit that reports failure may still have happened. Then these chains are left, and new ones begin.
      for (const tenant of appended.keys()) committed.delete(tenant);
      return appended;
    });
    for (const [tenant, link] of ends) committed.set(tenant, link);
  };
}
