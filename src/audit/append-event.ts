import type { Store, Tx } from '../store/store.js';
import { takeLock } from '../store/transaction.js';
import { timeOrderedId } from '../time-ordered-id.js';
import type { EventRow } from './audit-migration.js';
import { createChainSigner, emptyChain, eventChainOf, hashedValues, saveHeads } from './chain.js';

/** The actor of what Sluice does by itself. */
export const SYSTEM_ACTOR = 'system';
export const CHAIN_OPENED = 'chain.opened';
export const DECISION_RESTRICTED = 'decision.restricted';

export interface NewEvent {
  tenant: string;
  /** Dotted and in the past tense, such as `key.revoked` or `content.read`. */
  type: string;
  /** The caller's key id, or `SYSTEM_ACTOR`. */
  actor: string;
  /** The id of what was changed or read. */
  subject: string;
  /** These can never be erased, so they must hold no content and no secret. */
  before?: unknown;
  after?: unknown;
  /** Hides the event from all but specialists. */
  restricted?: boolean;
}

export type AppendEvent = (tx: Tx, event: NewEvent) => Promise<void>;

/** Each tenant's events form one chain, so they have one order however many replicas write them. */
export function createEventAppender(store: Store): AppendEvent {
  const signer = createChainSigner(store);

  return async function appendEvent(
    tx,
    { tenant, type, actor, subject, before = null, after = null, restricted },
  ) {
    const chain = eventChainOf(tenant);
    await takeLock(tx, store.dialect, chain);
    const last = await tx
      .selectFrom('audit_chains')
      .selectAll()
      .where('chain', '=', chain)
      .executeTakeFirst();
    const now = store.clock();
    const row: EventRow = {
      id: timeOrderedId(now),
      tenant,
      created_at: now,
      restricted: Number(restricted ?? false),
      detail: JSON.stringify({ before, after }),
      type,
      actor,
      subject: subject.toWellFormed(),
    };
    const link = signer.next(last ?? emptyChain(chain), hashedValues('audit_events', row));
    await tx
      .insertInto('audit_events')
      .values({ ...row, ...link })
      .execute();
    await saveHeads(tx, [signer.head(tenant, link)]);
  };
}
