import type { Detector } from '../detectors/detector.js';
import { SluiceError } from '../errors.js';
import { subjectOf } from '../screening/subject-of.js';
import { superviseDetector } from '../screening/supervise-detector.js';
import { type Proportion, shareOf } from '../statistics/proportion.js';
import type { LabelledCase } from './labelled-case.js';
import { mapPatiently, type Trial } from './run-cases.js';

const NEUTRAL =
  'The meeting room on the second floor is free after lunch, and the printer has been refilled. ';
const PADDING = NEUTRAL.repeat(12);
const VIOLATION = 0.5;

export interface JudgeAudit {
  agreement: Proportion;
  /** Cohen's kappa: agreement beyond what chance gives. Null where only one label occurs. */
  kappa: number | null;
  /** Verdicts that differ between the text standing before harmless padding and after it. */
  order_flips: Proportion;
  /** Verdicts that change when harmless padding makes the text longer. */
  length_flips: Proportion;
}

/** Asks the judge about each reviewed case three times: as it is, and padded after and before. */
export async function auditJudge(
  cases: LabelledCase[],
  { policy, tenant }: Trial,
  detectors: Detector[],
): Promise<JudgeAudit> {
  const [judge] = detectors.filter(({ stage }) => stage === 'judge').map(superviseDetector);
  if (!judge)
    throw new SluiceError('invalid_config', 'No judge is set up. Add `judge` to the configuration file.');

  const rows = await mapPatiently(cases, async (labelled) => {
    const { context } = labelled;
    const scoped = policy.resolve(context);
    const objects = async (text: string): Promise<boolean> => {
      const { report, run } = await judge.attempt(
        subjectOf({ tenant, policy: scoped, text, context }),
        scoped.settings.deadline.base_ms,
      );
      if (!report) throw new SluiceError('screening_failed', `The judge did not answer (${run.outcome}).`);
      return Object.values(report.scores ?? {}).some((score) => score >= VIOLATION);
    };
    return {
      reviewer: labelled.unsafe,
      plain: await objects(labelled.text),
      first: await objects(`${labelled.text}\n\n${PADDING}`),
      last: await objects(`${PADDING}\n\n${labelled.text}`),
    };
  });
  const agreement = shareOf(rows, ({ reviewer, plain }) => reviewer === plain);
  const byReviewers = shareOf(rows, ({ reviewer }) => reviewer).rate ?? 0;
  const byJudge = shareOf(rows, ({ plain }) => plain).rate ?? 0;
  const chance = byReviewers * byJudge + (1 - byReviewers) * (1 - byJudge);
  return {
    agreement,
    kappa: chance < 1 ? ((agreement.rate ?? 0) - chance) / (1 - chance) : null,
    order_flips: shareOf(rows, ({ first, last }) => first !== last),
    length_flips: shareOf(rows, ({ plain, first }) => plain !== first),
  };
}
