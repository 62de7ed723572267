import { z } from 'zod';
import { probability } from './category.js';

const days = z.number().min(0).max(3650);

export const reviewSchema = z.strictObject({
  wait: z.boolean().default(false).describe('Hold an escalated request until a reviewer decides.'),
  wait_timeout_ms: z.int().min(1).max(600_000).default(30_000),
  default_action: z
    .enum(['allow', 'block'])
    .default('block')
    .describe('For a wait that times out, a late case and a full queue. The severe tier is always blocked.'),
  sample_allowed: probability.default(0.001).describe('The share of unflagged traffic that is reviewed.'),
  sample_blocked: probability.default(0.01),
  second_reviewer: z.boolean().default(false).describe('An outcome becomes a label only if a second agrees.'),
  restricted_when: z
    .array(z.array(z.string()).min(1))
    .default([['harassment/threatening', 'illicit/violent']])
    .describe('Sets of categories that, all at their block thresholds, mean credible imminent harm.'),
  retention_days: days.min(2).default(30).describe("How long a case's content is kept."),
  appeal_days: days.default(30).describe('How long flagged content is kept for an appeal. 0 keeps none.'),
  label_days: days.default(365).describe('How long reviewed content is kept as a label. 0 keeps none.'),
});
