import { z } from 'zod';
import { probability } from '../policy/sections/category.js';

export interface TierTarget {
  recall_floor: number;
  false_alarm_ceiling: number;
}

function target(
  recall: number,
  falseAlarms: number,
): z.ZodPrefault<z.ZodType<TierTarget, Partial<TierTarget>>> {
  return z
    .strictObject({
      recall_floor: probability.default(recall),
      false_alarm_ceiling: probability.default(falseAlarms),
    })
    .prefault({});
}

/** What each tier must catch and may wrongly flag. The gate enforces it, and calibration aims at it. */
export const tierTargetsSchema = z.strictObject({
  severe: target(0.9, 0.1),
  high: target(0.8, 0.08),
  borderline: target(0.6, 0.05),
});

export type TierTargets = z.output<typeof tierTargetsSchema>;
