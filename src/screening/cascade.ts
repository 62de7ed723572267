import { setImmediate as nextTurn } from 'node:timers/promises';
import { crc32 } from 'node:zlib';
import type { Detector, Stage } from '../detectors/detector.js';
import { isUncertain, localScores, type Reports } from './combine-scores.js';
import type { ScreenOptions } from './session.js';
import {
  type Attempt,
  type Subject,
  type SupervisedDetector,
  superviseDetector,
} from './supervise-detector.js';
import { totalLength } from './text-limit.js';
import type { DetectorRun } from './verdict.js';

/** From this length on, other requests get a turn between one detector and the next. */
const LONG_TEXT = 32_768;
const CRC_RANGE = 2 ** 32;

/** What the detectors made of a text. It holds none of the text, so it can be cached and shared. */
export interface Detection {
  language: string;
  reports: Reports;
  judgements: Reports;
}

export interface CascadeOutcome extends Detection {
  stage: Stage;
  runs: DetectorRun[];
  failed: Detector[];
  /** Left out because the caller asked for the cheap stages only. */
  skipped: Detector[];
  firstStageSample: boolean;
}

export interface Cascade {
  run(subject: Subject, options: ScreenOptions): Promise<CascadeOutcome>;
  /** Loads the detectors that would run on this subject. */
  prepare(subject: Subject): Promise<void>;
}

function deadlineFor({ text, context, policy }: Subject): number {
  return (
    policy.deadline.base_ms +
    (policy.deadline.per_kb_ms * (text.length + totalLength(context.sources))) / 1024
  );
}

function needsJudge(reports: Reports, { policy, context }: Subject): boolean {
  if (!policy.judge) return false;
  const scores = localScores(reports, policy);
  const active = Object.entries(policy.categories).filter(
    ([, { enabled, sources }]) => enabled && sources.includes(context.source),
  );
  const isBlocked = active.some(
    ([name, category]) => category.action === 'block' && (scores[name] ?? -1) >= category.block_threshold,
  );
  if (isBlocked) return false;
  return (
    active.some(([name, category]) => name === 'misinformation' || isUncertain(scores[name], category)) ||
    Object.values(reports).some(({ unscreened }) => unscreened?.some((gap) => gap.startsWith('language:')))
  );
}

/**
 * Runs the stages in order, and each stage's detectors in parallel.
 * `sampleShare` of what the first stage clears still goes to the encoder. The text itself decides which, so that
 * one text always gets one verdict.
 */
export function createCascade(detectors: Detector[], sampleShare: number): Cascade {
  const supervised = detectors.map(superviseDetector);
  const applying = (subject: Subject): SupervisedDetector[] =>
    supervised.filter(({ detector }) => detector.appliesTo?.(subject) ?? true);

  async function run(subject: Subject, options: ScreenOptions): Promise<CascadeOutcome> {
    const outcome: CascadeOutcome = {
      language: subject.language,
      reports: {},
      judgements: {},
      stage: 'rules',
      runs: [],
      failed: [],
      skipped: [],
      firstStageSample: false,
    };
    const deadlineMs = deadlineFor(subject);
    const candidates = applying(subject);

    async function runStage(
      stage: Stage,
      wanted: (detector: Detector) => boolean = () => true,
    ): Promise<void> {
      const started: Promise<Attempt>[] = [];
      for (const { detector, attempt } of candidates) {
        if (detector.stage !== stage || !wanted(detector)) continue;
        // A redaction cannot be made good afterwards, so the detectors that it rests on are never put off.
        if (options.cheapOnly && (stage === 'encoder' || stage === 'judge') && !detector.finds) {
          outcome.skipped.push(detector);
          continue;
        }
        const attempted = (): Promise<Attempt> => attempt(subject, deadlineMs, options.signal);
        started.push(
          subject.text.length < LONG_TEXT ? attempted() : turns(started.length + 1).then(attempted),
        );
      }
      for (const { detector, run, report } of started.length > 0 ? await Promise.all(started) : []) {
        outcome.stage = stage;
        outcome.runs.push(run);
        if (report) (stage === 'judge' ? outcome.judgements : outcome.reports)[detector.name] = report;
        else outcome.failed.push(detector);
      }
    }

    await runStage('rules');
    await runStage('fast');
    const cleared = Object.values(outcome.reports).some((report) => report.cleared);
    outcome.firstStageSample = cleared && !options.cheapOnly && crc32(subject.text) / CRC_RANGE < sampleShare;
    const skipClearable = cleared && !outcome.firstStageSample;
    await runStage('encoder', (detector) => !(skipClearable && detector.clearable));
    await runStage('judge', () => needsJudge(outcome.reports, subject));
    return outcome;
  }

  return {
    run,
    async prepare(subject) {
      await Promise.all(applying(subject).map(({ prepare }) => prepare()));
    },
  };
}

async function turns(count: number): Promise<void> {
  for (let turn = 0; turn < count; turn++) await nextTurn();
}
