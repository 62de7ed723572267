import { SluiceError } from '../errors.js';
import { compilePolicy } from '../policy/compile-policy.js';
import { mergeLayers } from '../policy/merge-layers.js';
import type { PolicyDocument } from '../policy/policy-schema.js';
import { fitLogistic } from '../statistics/fit-logistic.js';
import { logit, rescale } from '../statistics/logistic.js';
import { type Proportion, shareOf } from '../statistics/proportion.js';
import { calibrationError, type LabelledScore, precisionRecallCurve } from '../statistics/ranking.js';
import type { LabelledCase } from './labelled-case.js';
import { runCases, type Trial } from './run-cases.js';
import { labelledCategories, labelOf } from './summarise.js';
import type { TierTarget, TierTargets } from './tier-targets.js';

const MIN_EXAMPLES = 10;
/** Blocking needs this much precision. Between it and the recall floor, a person decides. */
const BLOCK_PRECISION = 0.9;
const MIN_SLOPE = 0.05;
const DIGITS = 10_000;

export interface CategoryProposal {
  category: string;
  calibration: { slope: number; intercept: number };
  review_threshold: number;
  block_threshold: number;
  calibration_error: { before: number; after: number };
  recall: Proportion;
  false_alarms: Proportion;
  /** False where reaching the recall floor flags more harmless rows than the tier allows. */
  within_ceiling: boolean;
}

export interface Calibration {
  proposals: CategoryProposal[];
  /** Severe categories, and those with too few rows of either kind. */
  skipped: string[];
  draft: PolicyDocument;
}

const roundDown = (value: number): number => Math.floor(value * DIGITS) / DIGITS;

/** Platt scaling, with Platt's softened targets so that separable rows do not give an infinite slope. */
async function fitScale(items: LabelledScore[]): Promise<CategoryProposal['calibration']> {
  const positives = items.filter(({ positive }) => positive).length;
  const [high, low] = [(positives + 1) / (positives + 2), 1 / (items.length - positives + 2)];
  // Centred scores make the slope and the intercept independent, so that the fit converges.
  const centre = items.reduce((sum, { score }) => sum + logit(score), 0) / items.length;
  const examples = items.map(({ score, positive }) => ({
    features: [logit(score) - centre],
    target: positive ? high : low,
  }));
  const { weights, bias } = await fitLogistic(examples, { weights: [1], bias: 0 }, 1);
  const slope = Math.max(MIN_SLOPE, weights[0] ?? 1);
  return { slope: roundDown(slope), intercept: roundDown(bias - slope * centre) };
}

async function propose(
  category: string,
  raw: LabelledScore[],
  target: TierTarget,
): Promise<CategoryProposal> {
  const calibration = await fitScale(raw);
  const items = raw.map(({ score, positive }) => ({ score: rescale(score, calibration), positive }));
  const curve = precisionRecallCurve(items);
  const review = roundDown(curve.find(({ recall }) => recall >= target.recall_floor)?.threshold ?? 0);
  const precise = curve.findLast(({ precision }) => precision >= BLOCK_PRECISION)?.threshold ?? 1;
  const flagged = (positive: boolean): Proportion =>
    shareOf(
      items.filter((item) => item.positive === positive),
      ({ score }) => score >= review,
    );
  return {
    category,
    calibration,
    review_threshold: review,
    block_threshold: Math.max(review, roundDown(precise)),
    calibration_error: { before: calibrationError(raw), after: calibrationError(items) },
    recall: flagged(true),
    false_alarms: flagged(false),
    within_ceiling: (flagged(false).rate ?? 0) <= target.false_alarm_ceiling,
  };
}

/** Fits each labelled category's scores to these cases, and proposes the thresholds that meet its recall floor. */
export async function calibrate(
  cases: LabelledCase[],
  trial: Trial,
  targets: TierTargets,
): Promise<Calibration> {
  const { document } = trial.policy;
  const unscaled = Object.entries(document.categories ?? {}).map(([name, own]) => [
    name,
    { ...own, calibration: undefined },
  ]);
  // The fit is of the local detectors' own scores, so an earlier fit and the judge must stay out of it.
  const policy = compilePolicy({ ...document, judge: false, categories: Object.fromEntries(unscaled) });
  const outcomes = await runCases(cases, { ...trial, policy });
  const { settings } = policy.resolve({});

  const proposals: CategoryProposal[] = [];
  const skipped: string[] = [];
  for (const name of labelledCategories(outcomes, settings)) {
    const items = outcomes.flatMap((outcome) => {
      const [positive, score] = [labelOf(outcome, name), outcome.scores[name]];
      return positive === undefined || score === undefined ? [] : { positive, score };
    });
    const positives = items.filter(({ positive }) => positive).length;
    const tier = settings.categories[name]?.tier;
    // The severe tier may only be tightened, which a fit cannot promise.
    if (!tier || tier === 'severe' || Math.min(positives, items.length - positives) < MIN_EXAMPLES)
      skipped.push(name);
    else proposals.push(await propose(name, items, targets[tier]));
  }
  if (proposals.length === 0) {
    throw new SluiceError(
      'invalid_request',
      `Calibrating needs a category with ${MIN_EXAMPLES} rows labelled true and ${MIN_EXAMPLES} labelled false.`,
    );
  }
  const changes = proposals.map(({ category, calibration, review_threshold, block_threshold }) => [
    category,
    { calibration, review_threshold, block_threshold },
  ]);
  return { proposals, skipped, draft: mergeLayers(document, { categories: Object.fromEntries(changes) }) };
}
