import type { PolicySettings } from '../../policy/policy-schema.js';
import type { Condition } from '../../policy/sections/rule.js';
import { unscale } from '../../statistics/logistic.js';
import { CLASSIFIER_CATEGORIES } from '../classifier/category-scores.js';

function boundsIn({ score, all = [], any = [], not }: Condition, category: string): number[] {
  const own = score?.category === category ? [score.at_least, score.below] : [];
  const nested = [...all, ...any, ...(not ? [not] : [])].flatMap((condition) =>
    boundsIn(condition, category),
  );
  return [...own.filter((bound) => bound !== undefined), ...nested];
}

/** The lowest classifier score that can change a decision under this policy. */
export function lowestThreshold({ categories, rules, weights }: PolicySettings): number {
  let lowest = 1;
  for (const name of CLASSIFIER_CATEGORIES) {
    const category = categories[name];
    // In a weighted mean, any score can tip the balance.
    if (weights[name]?.classifier) return 0;
    const thresholds = category?.enabled ? [category.review_threshold, category.block_threshold] : [];
    for (const bound of [...thresholds, ...rules.flatMap(({ when }) => boundsIn(when, name))]) {
      lowest = Math.min(lowest, unscale(bound, category?.calibration));
    }
  }
  return lowest;
}
