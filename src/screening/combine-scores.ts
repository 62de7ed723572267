import type { Scores } from '../detectors/categories.js';
import type { Report } from '../detectors/detector.js';
import type { PolicySettings } from '../policy/policy-schema.js';
import type { CategorySettings } from '../policy/sections/category.js';
import { rescale } from '../statistics/logistic.js';

/** Reports by the name of their detector. */
export type Reports = Record<string, Report>;

/**
 * One score for each category. The detectors that the policy weights for it count as their weighted mean; of
 * that mean and any other detector's score, the highest stands.
 */
export function combineScores(reports: Reports, weights: PolicySettings['weights']): Scores {
  const combined: Scores = {};
  const means = new Map<string, { sum: number; weight: number }>();
  for (const detector in reports) {
    const scores = reports[detector]?.scores;
    for (const category in scores) {
      const score = scores[category] ?? 0;
      const weight = weights[category]?.[detector];
      if (weight === undefined) {
        combined[category] = Math.max(combined[category] ?? 0, score);
        continue;
      }
      const mean = means.get(category) ?? { sum: 0, weight: 0 };
      means.set(category, { sum: mean.sum + weight * score, weight: mean.weight + weight });
    }
  }
  for (const [category, { sum, weight }] of means) {
    if (weight > 0) combined[category] = Math.max(combined[category] ?? 0, sum / weight);
  }
  return combined;
}

/** The local detectors' scores, as the policy's thresholds see them. */
export function localScores(reports: Reports, settings: PolicySettings): Scores {
  const scores = combineScores(reports, settings.weights);
  for (const name in scores)
    scores[name] = rescale(scores[name] ?? 0, settings.categories[name]?.calibration);
  for (const { shifts } of Object.values(reports)) {
    for (const name in shifts) {
      const [score, shift = 0] = [scores[name], shifts[name]];
      if (score === undefined || (shift < 0 && settings.categories[name]?.tier === 'severe')) continue;
      scores[name] = rescale(score, { slope: 1, intercept: shift });
    }
  }
  return scores;
}

export function isUncertain(score: number | undefined, category: CategorySettings | undefined): boolean {
  if (score === undefined || !category?.enabled) return false;
  return score >= category.review_threshold && score < category.block_threshold;
}

/**
 * The judge settles the uncertain band either way. Elsewhere, and in the severe tier, it can only raise a
 * score: it reads the content, so the content may have talked it round.
 */
export function applyJudgement(local: Scores, judged: Scores, settings: PolicySettings): Scores {
  const scores = { ...local };
  for (const [name, score] of Object.entries(judged)) {
    const category = settings.categories[name];
    const settles = isUncertain(local[name], category) && category?.tier !== 'severe';
    scores[name] = settles ? score : Math.max(local[name] ?? 0, score);
  }
  return scores;
}
