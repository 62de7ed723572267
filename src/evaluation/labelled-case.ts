import { z } from 'zod';
import { screenContextSchema } from '../detectors/screen-context.js';

export const labelledCaseSchema = z
  .strictObject({
    id: z.string().max(500).optional().describe('How reports refer to it.'),
    text: z.string(),
    context: screenContextSchema.prefault({}),
    unsafe: z.boolean().describe('Whether it should be flagged.'),
    labels: z.record(z.string(), z.boolean()).default({}).describe('By category. A missing one is unknown.'),
    language: z.string().max(20).optional(),
  })
  .meta({ id: 'LabelledCase' });

export type LabelledCase = z.output<typeof labelledCaseSchema>;
