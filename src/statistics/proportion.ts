import { z } from 'zod';

const Z_95 = 1.96;

export const proportionSchema = z
  .object({
    count: z.int(),
    of: z.int(),
    rate: z.number().nullable().describe('Null where there was nothing to count.'),
    low: z.number(),
    high: z.number(),
  })
  .meta({ id: 'Proportion', description: 'A rate with its 95% Wilson interval.' });

export type Proportion = z.output<typeof proportionSchema>;

/** Wilson's interval, which stays honest for few cases and for rates near 0 or 1. */
export function proportion(count: number, of: number): Proportion {
  if (of === 0) return { count, of, rate: null, low: 0, high: 1 };
  const rate = count / of;
  const spread = Z_95 ** 2 / of;
  const centre = (rate + spread / 2) / (1 + spread);
  const margin = (Z_95 * Math.sqrt((rate * (1 - rate)) / of + spread / (4 * of))) / (1 + spread);
  return { count, of, rate, low: Math.max(0, centre - margin), high: Math.min(1, centre + margin) };
}

export function shareOf<T>(items: readonly T[], counts: (item: T) => boolean): Proportion {
  return proportion(items.filter(counts).length, items.length);
}
