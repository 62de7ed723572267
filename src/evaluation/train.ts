import { crc32 } from 'node:zlib';
import type { Classifier } from '../detectors/classifier/classifier.js';
import { packHead } from '../detectors/tenant-model/tenant-model-detector.js';
import { SluiceError } from '../errors.js';
import { compilePolicy } from '../policy/compile-policy.js';
import type { PolicyDocument } from '../policy/policy-schema.js';
import type { TenantModel } from '../policy/sections/model.js';
import { fitLogistic } from '../statistics/fit-logistic.js';
import { logit } from '../statistics/logistic.js';
import { meanOf } from '../statistics/vectors.js';
import { normalise } from '../text/normalise.js';
import type { LabelledCase } from './labelled-case.js';
import { mapPatiently, type Outcome, runCases, type Trial } from './run-cases.js';
import { leader, type Metrics, summarise } from './summarise.js';

const MIN_CASES = 40;
const MIN_OF_EACH_KIND = 5;
const HELD_BACK_ONE_IN = 4;
const PENALTY = 1;

export interface Training {
  trained_on: number;
  held_back: number;
  categories: string[];
  /** On the held-back cases. */
  before: Metrics;
  after: Metrics;
  draft: PolicyDocument;
}

/**
 * Fits a correction for each category on top of the frozen encoder. It starts from no change, so that few labels
 * move the model only a little. Equal texts fall on the same side of the split.
 */
export async function train(cases: LabelledCase[], trial: Trial, classifier: Classifier): Promise<Training> {
  const isHeldBack = ({ text }: LabelledCase): boolean => crc32(text) % HELD_BACK_ONE_IN === 0;
  const [heldBack, taught] = [cases.filter(isHeldBack), cases.filter((labelled) => !isHeldBack(labelled))];
  const { model: _earlier, ...document } = trial.policy.document;
  const plain = compilePolicy({ ...document, judge: false });
  const { settings } = plain.resolve({});
  const outcomes = cases.length < MIN_CASES ? [] : await runCases(taught, { ...trial, policy: plain });
  const rows = await mapPatiently(outcomes, async (outcome) => {
    const { text, context } = outcome.case;
    const windows = await classifier.embed({ ...context, text: normalise(text).text });
    return { outcome, features: meanOf(windows) };
  });

  // A harmful row that names no category is taught as the one that came nearest to catching it.
  function labelOf(outcome: Outcome, category: string): boolean | undefined {
    const { unsafe, labels } = outcome.case;
    if (!unsafe) return labels[category] ?? false;
    return Object.values(labels).includes(true)
      ? labels[category]
      : leader(outcome, settings)[0] === category || undefined;
  }

  const heads: TenantModel['heads'] = {};
  for (const [category, { enabled }] of Object.entries(settings.categories)) {
    const examples = rows.flatMap(({ outcome, features }) => {
      const [label, score] = [labelOf(outcome, category), outcome.scores[category]];
      return label === undefined || score === undefined
        ? []
        : { features, offset: logit(score), target: Number(label) };
    });
    const positives = examples.filter(({ target }) => target).length;
    const falseAlarms = outcomes.filter(
      (outcome) => !outcome.case.unsafe && outcome.hits.includes(category),
    ).length;
    if (!enabled || Math.min(positives + falseAlarms, examples.length - positives) < MIN_OF_EACH_KIND)
      continue;
    const unchanged = { weights: Array.from(examples[0]?.features ?? [], () => 0), bias: 0 };
    heads[category] = packHead(await fitLogistic(examples, unchanged, PENALTY));
  }
  if (Object.keys(heads).length === 0) {
    throw new SluiceError(
      'invalid_request',
      `Training needs at least ${MIN_CASES} labelled cases, with several harmless ones and several of one category.`,
    );
  }

  const draft = { ...document, model: { encoder: classifier.manifest.version, heads } };
  const measure = async (policy: Trial['policy']): Promise<Metrics> =>
    summarise(await runCases(heldBack, { ...trial, policy }), settings).overall;
  return {
    trained_on: taught.length,
    held_back: heldBack.length,
    categories: Object.keys(heads),
    before: await measure(trial.policy),
    after: await measure(compilePolicy(draft)),
    draft,
  };
}
