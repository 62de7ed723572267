import { z } from 'zod';
import { screenContextSchema } from '../detectors/screen-context.js';
import { contentPartSchema } from '../media/content-parts.js';
import { ACTIONS } from '../policy/actions.js';
import { TIERS } from '../policy/tiers.js';
import { screenResultSchema } from '../screening/verdict.js';

const MAX_INPUTS = 1000;

export const MODES = ['sync', 'async', 'hybrid'] as const;
export type Mode = (typeof MODES)[number];

export const moderationRequestSchema = z.object({
  input: z.union(
    [
      z.string(),
      z.array(z.string()).min(1).max(MAX_INPUTS),
      z.array(contentPartSchema).min(1).max(MAX_INPUTS),
    ],
    `Expected a string, or an array of 1 to ${MAX_INPUTS} strings or content parts`,
  ),
  model: z.string().nullish().describe('Accepted for compatibility, and ignored.'),
  context: screenContextSchema.prefault({}),
  policy_version: z.string().min(1).optional().describe('A pin, to a version that the tenant may still use.'),
  mode: z.enum(MODES).default('sync'),
});

const moderationResultSchema = screenResultSchema.extend({
  decision_id: z.string(),
  review_id: z.string().nullable(),
  appeal_route: z.string().optional().describe('Where the user can contest a flagged result.'),
});

export const moderationResponseSchema = z
  .object({
    id: z.string(),
    model: z.string(),
    status: z
      .enum(['completed', 'provisional', 'pending'])
      .describe('`provisional` results come from the cheap stages only. `pending` has none yet.'),
    policy_version: z.string(),
    action: z.enum(ACTIONS).nullable().describe("The strictest result's. Null while pending."),
    flagged: z.boolean().nullable(),
    tier: z.enum(TIERS).nullable(),
    results: z.array(moderationResultSchema),
    corrected: z
      .boolean()
      .optional()
      .describe('In hybrid mode: whether an action differs from its provisional one.'),
  })
  .meta({ id: 'Moderation' });

export type ModerationResult = z.output<typeof moderationResultSchema>;
export type ModerationResponse = z.output<typeof moderationResponseSchema>;
