import { createHmac, createSecretKey } from 'node:crypto';
import type { Store, Tx } from '../store/store.js';
import { type ChainHead, type DecisionRow, type EventRow, type Link, RESTRICTED } from './audit-migration.js';

const ENTRY_COLUMNS = ['id', 'tenant', 'created_at', 'restricted', 'detail'] as const;

/** What each hash covers, in order. This is a stored format. */
export const HASHED_COLUMNS = {
  decisions: [
    ...ENTRY_COLUMNS,
    'action',
    'cause',
    'tier',
    'source',
    'stage',
    'language',
    'policy_version',
    'model_version',
    'content_ref',
    'user_ref',
    'parent_id',
    'review_id',
  ],
  audit_events: [...ENTRY_COLUMNS, 'type', 'actor', 'subject'],
} as const satisfies { decisions: readonly (keyof DecisionRow)[]; audit_events: readonly (keyof EventRow)[] };

export type ChainedTable = keyof typeof HASHED_COLUMNS;

export function emptyChain(chain: string): Link {
  return { chain, seq: 0, hash: '' };
}

export function eventChainOf(tenant: string): string {
  return `events:${tenant}`;
}

export function hashedValues(table: ChainedTable, row: DecisionRow | EventRow): unknown[] {
  // A later restriction is the one change allowed to a row. An event vouches for it instead.
  const written =
    row.restricted === RESTRICTED.later && table === 'decisions'
      ? { ...row, restricted: RESTRICTED.no }
      : row;
  return HASHED_COLUMNS[table].map((column) => (written as DecisionRow & EventRow)[column]);
}

export interface ChainSigner {
  next(previous: Link, values: unknown[]): Link;
  head(tenant: string, last: Link): ChainHead;
}

export function createChainSigner(store: Store): ChainSigner {
  const key = createSecretKey(store.deriveKey('audit chain'));

  function sign(parts: unknown[]): string {
    return createHmac('sha256', key).update(JSON.stringify(parts)).digest('base64url');
  }

  return {
    next: ({ chain, seq, hash }, values) => ({
      chain,
      seq: seq + 1,
      hash: sign([chain, seq + 1, hash, values]),
    }),
    head: (tenant, { chain, seq, hash }) => ({
      tenant,
      chain,
      seq,
      hash,
      signature: sign(['head', tenant, chain, seq, hash]),
    }),
  };
}

export async function saveHeads(tx: Tx, heads: ChainHead[]): Promise<void> {
  if (heads.length === 0) return;
  await tx
    .insertInto('audit_chains')
    .values(heads)
    .onConflict((conflict) =>
      conflict.column('chain').doUpdateSet(({ ref }) => ({
        seq: ref('excluded.seq'),
        hash: ref('excluded.hash'),
        signature: ref('excluded.signature'),
      })),
    )
    .execute();
}
