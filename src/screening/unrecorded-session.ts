import type { ScopedPolicy } from '../policy/policy.js';
import { timeOrderedId } from '../time-ordered-id.js';
import type { Screener } from './screener.js';
import type { Session } from './session.js';

/** A session that keeps no record and opens no case, for use without a store. */
export function unrecordedSession(screener: Screener, tenant: string, policy: ScopedPolicy): Session {
  return {
    tenant,
    policy,
    screen: (text, context, options) => screener.screen({ tenant, policy, text, context }, options),
    record: async ({ id = timeOrderedId(), verdict }) => ({ decisionId: id, reviewId: null, verdict }),
  };
}
