import { z } from 'zod';
import { SOURCES } from '../../detectors/screen-context.js';
import { ACTIONS } from '../actions.js';
import { probability } from './category.js';

const scalar = z.union([z.string(), z.number(), z.boolean()]);

/** Every key that is present must hold. */
export const conditionSchema = z
  .strictObject({
    get all() {
      return z.array(conditionSchema).min(1).optional();
    },
    get any() {
      return z.array(conditionSchema).min(1).optional();
    },
    get not() {
      return conditionSchema.optional();
    },
    score: z
      .strictObject({ category: z.string(), at_least: probability.optional(), below: probability.optional() })
      .optional(),
    finding: z
      .strictObject({
        category: z.string(),
        type: z.string().optional(),
        at_least: z.int().min(1).default(1),
      })
      .optional(),
    direction: z.enum(['input', 'output']).optional(),
    source: z.enum(SOURCES).optional(),
    language: z.string().optional(),
    context: z
      .record(
        z.string().regex(/^(user_id|conversation_id|surface|market|attributes\..+)$/),
        z.union([scalar, z.array(scalar)]),
      )
      .optional()
      .describe('Fields such as `surface` or `attributes.plan`, each with a value or a list of values.'),
  })
  .meta({ id: 'PolicyCondition' });

export const ruleSchema = z.strictObject({
  id: z.string().min(1).max(100),
  priority: z.number().default(0).describe('Higher goes first; ties keep their written order.'),
  when: conditionSchema,
  action: z.enum(ACTIONS),
  message: z.string().min(1).optional(),
  route: z.enum(['standard', 'urgent', 'restricted']).optional().describe('The queue, for `escalate`.'),
});

export type Condition = z.output<typeof conditionSchema>;
export type Rule = z.output<typeof ruleSchema>;
