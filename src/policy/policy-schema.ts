import { z } from 'zod';
import { ACTIONS } from './actions.js';
import { answersSchema, toolsSchema, untrustedSchema } from './sections/agents.js';
import { brandSchema } from './sections/brand.js';
import { categorySchema } from './sections/category.js';
import { mediaSchema } from './sections/media.js';
import { modelSchema } from './sections/model.js';
import { personalDataSchema } from './sections/personal-data.js';
import { reviewSchema } from './sections/review.js';
import { ruleSchema } from './sections/rule.js';

const patternSchema = z.strictObject({
  name: z.string().min(1).max(100).describe('The `type` of its `blocked_term` findings.'),
  regex: z.string().min(1).max(2000).describe('RE2 syntax, matched in linear time.'),
  action: z.enum(ACTIONS).default('block'),
});

const gapAction = z.enum(['allow', 'warn', 'escalate', 'block']);

/** Everything that a policy, a regional overlay or a surface can set. */
export const settingsSchema = z.strictObject({
  categories: z.record(z.string().regex(/^[a-z][a-z0-9_/-]{0,63}$/), categorySchema).default({}),
  blocked_terms: z.array(z.string().trim().min(1).max(200)).max(100_000).default([]),
  blocked_terms_action: z.enum(ACTIONS).default('block'),
  patterns: z.array(patternSchema).max(200).default([]),
  personal_data: personalDataSchema.prefault({}),
  brand: brandSchema.prefault({}),
  rules: z.array(ruleSchema).max(1000).default([]),
  weights: z
    .record(z.string(), z.record(z.string(), z.number().min(0)))
    .default({})
    .describe('By category, then detector. Without weights the highest score counts.'),
  model: modelSchema.optional(),
  on_failure: z
    .strictObject({
      input: z.enum(['allow', 'block']).default('allow'),
      output: z.enum(['allow', 'block']).default('block'),
    })
    .prefault({})
    .describe('What follows when a detector fails or misses its deadline.'),
  on_unscreened: z
    .strictObject({ language: gapAction.default('allow'), media: gapAction.default('allow') })
    .prefault({})
    .describe('What follows when nothing covers a language or a medium.'),
  deadline: z
    .strictObject({
      base_ms: z.int().min(1).max(600_000).default(3000),
      per_kb_ms: z.int().min(0).max(60_000).default(200),
    })
    .prefault({}),
  judge: z.boolean().default(true).describe('Ask the judge, if one is set up, about the uncertain band.'),
  may_stay_pending: z
    .boolean()
    .default(false)
    .describe('Answer `pending`, and finish in the background, when screening takes over a second.'),
  safe_message: z.string().min(1).default("Sorry, I can't help with that."),
  withhold_escalated_input: z.boolean().default(false).describe('Also below the severe tier.'),
  appeal_route: z.string().min(1).default('/v1/appeals').describe('Where a user can contest a decision.'),
  untrusted: untrustedSchema.prefault({}),
  tools: toolsSchema.prefault({}),
  answers: answersSchema.prefault({}),
  media: mediaSchema.prefault({}),
  review: reviewSchema.prefault({}),
});

export const PRESET_NAMES = ['default', 'privacy', 'minors', 'marketplace'] as const;
export type PresetName = (typeof PRESET_NAMES)[number];

const MAX_OVERLAYS = 50;

function overlays<Overlay extends z.ZodType>(overlay: Overlay): z.ZodRecord<z.ZodString, Overlay> {
  return z
    .record(z.string().regex(/^[\w.-]{1,64}$/), overlay)
    .refine((named) => Object.keys(named).length <= MAX_OVERLAYS, `may have at most ${MAX_OVERLAYS} entries`);
}

export const policyDocumentSchema = settingsSchema.extend({
  $schema: z.string().optional(),
  extends: z.enum(PRESET_NAMES).default('default'),
  description: z.string().optional(),
  require_scope: z.boolean().default(false).describe('Hold text from an unknown market or surface.'),
  regions: overlays(settingsSchema.extend({ markets: z.array(z.string().min(1)).min(1).max(300) })).default(
    {},
  ),
  surfaces: overlays(settingsSchema).default({}),
});

/** A policy as its author writes it. */
export type PolicyDocument = z.input<typeof policyDocumentSchema>;

/** A policy with its preset, overlays and defaults applied. */
export type PolicySettings = z.output<typeof settingsSchema>;
