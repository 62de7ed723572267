import { z } from 'zod';
import { SOURCES } from '../../detectors/screen-context.js';
import { ACTIONS } from '../actions.js';
import { TIERS } from '../tiers.js';

export const probability = z.number().min(0).max(1);

export const categorySchema = z.strictObject({
  enabled: z.boolean().default(true),
  tier: z.enum(TIERS).default('borderline'),
  definition: z.string().default('').describe('The clause that reviewers and the judge apply.'),
  review_threshold: probability.default(0.5).describe('From here up to `block_threshold` is uncertain.'),
  block_threshold: probability.default(0.5).describe('From here up, `action` applies.'),
  action: z.enum(ACTIONS).default('block'),
  review_action: z.enum(ACTIONS).default('escalate').describe('What happens in the uncertain band.'),
  sources: z
    .array(z.enum(SOURCES))
    .default([...SOURCES])
    .describe('Whose text it applies to.'),
  calibration: z
    .strictObject({ slope: z.number().positive(), intercept: z.number() })
    .optional()
    .describe('Rescales the log-odds of the local score. `sluice calibrate` fits it.'),
  message: z.string().min(1).optional().describe('Shown in place of the text.'),
  examples: z.array(z.string().min(1)).max(200).default([]).describe('What an own category looks like.'),
});

export type CategorySettings = z.output<typeof categorySchema>;
