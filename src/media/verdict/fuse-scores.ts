import type { Scores } from '../../detectors/categories.js';
import type { PolicySettings } from '../../policy/policy-schema.js';
import type { MediaPolicy } from '../../policy/sections/media.js';

export type Signals = Record<keyof MediaPolicy['fusion']['weights'], Scores>;

const JUST_UNDER = 0.001;

export function highestScores(all: Scores[]): Scores {
  const highest: Scores = {};
  for (const scores of all) {
    for (const [name, score] of Object.entries(scores)) highest[name] = Math.max(highest[name] ?? 0, score);
  }
  return highest;
}

/**
 * Each category's score where two or more signals agree: the chance that at least one is right, if they are
 * independent. They may not be, so the sum can reach the review band and never the block threshold.
 */
export function fuseScores(signals: Signals, { categories, media }: PolicySettings): Scores {
  const { weights, min_score: minScore } = media.fusion;
  const fused: Scores = {};
  for (const [name, category] of Object.entries(categories)) {
    const weighted = (Object.keys(signals) as (keyof Signals)[]).flatMap((signal) => {
      const score = signals[signal][name] ?? 0;
      return score >= minScore && weights[signal] * score > 0 ? Math.min(1, weights[signal] * score) : [];
    });
    if (weighted.length < 2) continue;
    const allWrong = weighted.reduce((chance, score) => chance * (1 - score), 1);
    fused[name] = Math.min(1 - allWrong, category.block_threshold - JUST_UNDER);
  }
  return fused;
}
