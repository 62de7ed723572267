import { sql } from 'kysely';
import { z } from 'zod';
import type { Store } from '../store/store.js';
import { CHAIN_OPENED, DECISION_RESTRICTED } from './append-event.js';
import { type ChainHead, type DecisionRow, type EventRow, type Link, RESTRICTED } from './audit-migration.js';
import {
  type ChainedTable,
  type ChainSigner,
  createChainSigner,
  emptyChain,
  eventChainOf,
  hashedValues,
} from './chain.js';

const PAGE_ROWS = 500;
const MAX_PROBLEMS = 100;

export const verificationSchema = z.object({
  ok: z.boolean(),
  decisions: z.int(),
  events: z.int(),
  problems: z.array(z.string()).describe(`The first ${MAX_PROBLEMS}.`),
  heads: z
    .array(z.object({ chain: z.string(), seq: z.int(), hash: z.string() }))
    .describe('Where each chain ends. Kept elsewhere, these show a later rollback of the whole store.'),
});

export type Verification = z.output<typeof verificationSchema>;
type Row = (DecisionRow | EventRow) & Link;

interface Check {
  store: Store;
  signer: ChainSigner;
  tenant: string | undefined;
  report(problem: string): void;
}

function tableOf(chain: string): ChainedTable {
  return chain.startsWith(eventChainOf('')) ? 'audit_events' : 'decisions';
}

async function* readChain({ db }: Store, chain: string): AsyncGenerator<Row> {
  let last: Row | undefined;
  do {
    const after = last ? sql`and seq >= ${last.seq} and (seq > ${last.seq} or id > ${last.id})` : sql``;
    const { rows } = await sql<Row>`select * from ${sql.table(tableOf(chain))} where chain = ${chain} ${after}
      order by seq, id limit ${PAGE_ROWS}`.execute(db);
    yield* rows;
    last = rows[PAGE_ROWS - 1];
  } while (last);
}

/** Returns how many entries the chain has. Any past the head were written during the check, and are checked too. */
async function checkChain({ store, signer, report }: Check, head: ChainHead): Promise<number> {
  const { chain } = head;
  if (signer.head(head.tenant, head).signature !== head.signature)
    report(`The head of chain ${chain} was altered.`);
  let previous = emptyChain(chain);
  let count = 0;
  for await (const row of readChain(store, chain)) {
    const expected = signer.next(previous, hashedValues(tableOf(chain), row));
    if (row.seq !== expected.seq)
      report(`Entry ${expected.seq} of chain ${chain} was removed or moved: ${row.id} stands there.`);
    else if (row.hash !== expected.hash)
      report(`Entry ${row.id} (${row.seq} of chain ${chain}) was altered or moved.`);
    previous = row;
    count++;
  }
  if (previous.seq < head.seq)
    report(`Entries ${previous.seq + 1} to ${head.seq} of chain ${chain} were removed.`);
  return count;
}

/** Every chain that something else speaks of must have a head. */
async function checkNoChainIsMissing({ store: { db }, tenant, report }: Check): Promise<void> {
  const { rows } = await sql<{ chain: string }>`select distinct chain from (
      select tenant, chain from decisions
      union all select tenant, chain from audit_events
      union all select tenant, subject from audit_events where type = ${CHAIN_OPENED}
      union all select tenant, ${sql.lit(eventChainOf(''))} || tenant from audit_chains
      union all select id, ${sql.lit(eventChainOf(''))} || id from tenants
    ) as named
    where ${tenant ? sql`tenant = ${tenant} and` : sql``}
      not exists (select 1 from audit_chains head where head.chain = named.chain and head.tenant = named.tenant)
    limit ${MAX_PROBLEMS}`.execute(db);
  for (const { chain } of rows)
    report(`Chain ${chain} was removed, or has entries that do not belong to it.`);
}

/** A row in the other table's chain would never be walked. */
async function checkNoStrays({ store: { db }, tenant, report }: Check): Promise<void> {
  const pattern = `${eventChainOf('')}%`;
  const { rows } = await sql<{ id: string }>`select id from (
      select id, tenant from decisions where chain in (select chain from audit_chains where chain like ${pattern})
      union all select id, tenant from audit_events where chain not like ${pattern}
    ) as strays ${tenant ? sql`where tenant = ${tenant}` : sql``} limit ${MAX_PROBLEMS}`.execute(db);
  for (const { id } of rows) report(`Entry ${id} is in no chain.`);
}

async function checkRestrictions({ store: { db }, tenant, report }: Check): Promise<void> {
  const { rows } = await sql<{ id: string }>`select id from (
      select id, tenant, 1 as side from decisions where restricted = ${RESTRICTED.later}
      union all select subject, tenant, -1 from audit_events where type = ${DECISION_RESTRICTED}
    ) as marks ${tenant ? sql`where tenant = ${tenant}` : sql``}
    group by id having sum(side) <> 0 limit ${MAX_PROBLEMS}`.execute(db);
  for (const { id } of rows) report(`The restriction of decision ${id} was altered.`);
}

async function checkStillThere({ store, report }: Check, { chain, seq, hash }: Link): Promise<void> {
  const { rows } = await sql`select 1 from ${sql.table(tableOf(chain))}
    where chain = ${chain} and seq = ${seq} and hash = ${hash}`.execute(store.db);
  if (rows.length === 0) report(`Entry ${seq} of chain ${chain}, which the earlier report saw, is gone.`);
}

/** Checks one tenant's record, or everyone's, while it is being written to. */
export async function verifyRecord(
  store: Store,
  { tenant, earlierHeads = [] }: { tenant?: string; earlierHeads?: Link[] } = {},
): Promise<Verification> {
  const problems: string[] = [];
  function report(problem: string): void {
    if (problems.length < MAX_PROBLEMS) problems.push(problem);
  }
  const check = { store, signer: createChainSigner(store), tenant, report };
  const heads = await store.db
    .selectFrom('audit_chains')
    .selectAll()
    .where((head) => head.and({ tenant }))
    .execute();
  const counts = { decisions: 0, audit_events: 0 };
  for (const head of heads) counts[tableOf(head.chain)] += await checkChain(check, head);
  await checkNoChainIsMissing(check);
  await checkNoStrays(check);
  await checkRestrictions(check);
  for (const head of earlierHeads) await checkStillThere(check, head);
  return {
    ok: problems.length === 0,
    decisions: counts.decisions,
    events: counts.audit_events,
    problems,
    heads: heads.map(({ chain, seq, hash }) => ({ chain, seq, hash })),
  };
}
