import { OPENAI_CATEGORIES } from '../detectors/categories.js';
import { isStricter } from '../policy/actions.js';
import type { ScopedPolicy } from '../policy/policy.js';
import { highestTier } from '../policy/tiers.js';
import type { Recorded } from '../screening/session.js';
import { VERSION } from '../version.js';
import type { ModerationResponse, ModerationResult } from './moderation-schema.js';

const MODEL = `sluice-${VERSION}`;
const TEXT_ONLY = Object.fromEntries(OPENAI_CATEGORIES.map((name) => [name, ['text']]));

function toResult(
  { verdict: { result }, decisionId, reviewId }: Recorded,
  { scope }: ScopedPolicy,
): ModerationResult {
  // Adding keys to a spread copy is several times slower in V8, and this runs for every decision.
  return Object.assign({}, result, {
    category_applied_input_types: result.category_applied_input_types ?? TEXT_ONLY,
    decision_id: decisionId,
    review_id: reviewId,
    appeal_route: result.flagged ? scope.appeal_route : undefined,
  });
}

export function respond(
  id: string,
  status: ModerationResponse['status'],
  policy: ScopedPolicy,
  recorded: Recorded[],
): ModerationResponse {
  const results = recorded.map((decision) => toResult(decision, policy));
  const strictest = results.reduce<ModerationResult | undefined>(
    (found, result) => (!found || isStricter(result.action, found.action) ? result : found),
    undefined,
  );
  return {
    id,
    model: MODEL,
    status,
    policy_version: policy.version,
    action: strictest?.action ?? null,
    flagged: strictest?.flagged ?? null,
    tier: highestTier(results.map(({ tier }) => tier)),
    results,
  };
}
