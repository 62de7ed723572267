import { z } from 'zod';
import { tierTargetsSchema } from '../evaluation/tier-targets.js';
import { boundsSchema } from './bounds.js';

export const releaseSettingsSchema = z.strictObject({
  bounds: boundsSchema.prefault({}),
  targets: tierTargetsSchema.prefault({}),
  second_approver: z.boolean().default(false).describe("A draft's author may not approve it."),
  pin_days: z.number().min(0).default(7).describe('How long a request may still pin a replaced version.'),
});

export type ReleaseSettings = z.output<typeof releaseSettingsSchema>;
