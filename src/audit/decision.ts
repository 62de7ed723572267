import { z } from 'zod';
import { SOURCES } from '../detectors/screen-context.js';
import { isFlagged } from '../policy/actions.js';
import type { ScopedPolicy } from '../policy/policy.js';
import type { Screened } from '../screening/session.js';
import { screenResultSchema } from '../screening/verdict.js';
import { timeOfId } from '../time-ordered-id.js';
import { type DecisionRow, RESTRICTED } from './audit-migration.js';
import type { References } from './references.js';

export const decisionSchema = z.object({
  id: z.string(),
  tenant_id: z.string(),
  created_at: z.iso.datetime(),
  ...screenResultSchema.pick({
    action: true,
    flagged: true,
    tier: true,
    language: true,
    category_scores: true,
    findings: true,
    rules: true,
    reason: true,
    unscreened: true,
  }).shape,
  cause: z.string().nullable().describe('The category or kind of finding that set the action.'),
  flagged_categories: z.array(z.string()),
  source: z.enum(SOURCES),
  stage: z.string().describe('The last stage that ran.'),
  policy_version: z.string(),
  model_version: z.string(),
  scope: z.object({
    regions: z.array(z.string()),
    surface: z.string().nullable(),
    known: z.boolean(),
    appeal_route: z.string(),
  }),
  market: z.string().optional(),
  attribute_names: z.array(z.string()).optional(),
  media_types: z.array(z.string()).optional(),
  failed_closed: z.literal(true).optional(),
  similar_case_id: z.string().optional(),
  total_ms: z.number(),
  runs: z.array(z.object({ name: z.string(), ms: z.number(), outcome: z.string() })),
  content_ref: z.string().describe('A keyed hash of the content.'),
  user_ref: z.string().nullable().describe('A keyed hash of `user_id`.'),
  conversation_ref: z.string().optional(),
  parent_id: z.string().nullable(),
  review_id: z.string().nullable(),
  restricted: z.boolean(),
});

export type Decision = z.output<typeof decisionSchema>;
type Detail = Omit<Decision, keyof DecisionRow | 'tenant_id' | 'flagged'>;

export interface NewDecision {
  tenant: string;
  policy: Pick<ScopedPolicy, 'version' | 'scope'>;
  screened: Screened;
  reviewId?: string | null;
  restricted?: boolean;
}

/** Short numbers are most of what keeps a row small and quick to write. */
const SCORE_STEPS = 100_000;
const MS_STEPS = 100;

function round(value: number, steps: number): number {
  return Math.round(value * steps) / steps;
}

function describe({ tenant, policy, screened }: NewDecision, references: References): Detail {
  const { verdict, context, attachments } = screened;
  const { result } = verdict;
  const scores: Record<string, number> = {};
  for (const name in result.category_scores)
    scores[name] = round(result.category_scores[name] ?? 0, SCORE_STEPS);
  return {
    category_scores: scores,
    flagged_categories: Object.keys(result.categories).filter((name) => result.categories[name]),
    findings: result.findings,
    rules: result.rules,
    reason: result.reason,
    unscreened: result.unscreened,
    scope: policy.scope,
    market: context.market,
    attribute_names: context.attributes && Object.keys(context.attributes),
    media_types: attachments?.map(({ mediaType }) => mediaType),
    conversation_ref: context.conversation_id && references.conversation(tenant, context.conversation_id),
    failed_closed: verdict.failedClosed || undefined,
    similar_case_id: verdict.similarCaseId,
    total_ms: round(verdict.totalMs, MS_STEPS),
    runs: verdict.runs.map(({ name, ms, outcome }) => ({ name, ms: round(ms, MS_STEPS), outcome })),
  };
}

export function toDecisionRow(id: string, decision: NewDecision, references: References): DecisionRow {
  const { tenant, policy, screened } = decision;
  const { verdict, context } = screened;
  return {
    id,
    tenant,
    created_at: timeOfId(id),
    restricted:
      (decision.restricted ?? verdict.route === 'restricted') ? RESTRICTED.whenWritten : RESTRICTED.no,
    detail: JSON.stringify(describe(decision, references)),
    action: verdict.result.action,
    cause: verdict.cause,
    tier: verdict.result.tier,
    source: context.source,
    stage: verdict.stage,
    language: verdict.result.language,
    policy_version: policy.version,
    model_version: verdict.modelVersion,
    content_ref: references.content(tenant, screened.text, screened.attachments),
    user_ref: context.user_id ? references.user(tenant, context.user_id) : null,
    parent_id: screened.parentId ?? null,
    review_id: decision.reviewId ?? null,
  };
}

export function toDecision(row: DecisionRow): Decision {
  return {
    id: row.id,
    tenant_id: row.tenant,
    created_at: new Date(row.created_at).toISOString(),
    action: row.action,
    flagged: isFlagged(row.action),
    cause: row.cause,
    tier: row.tier,
    source: row.source,
    stage: row.stage,
    language: row.language,
    policy_version: row.policy_version,
    model_version: row.model_version,
    ...(JSON.parse(row.detail) as Detail),
    content_ref: row.content_ref,
    user_ref: row.user_ref,
    parent_id: row.parent_id,
    review_id: row.review_id,
    restricted: row.restricted !== RESTRICTED.no,
  };
}
