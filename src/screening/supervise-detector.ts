import { BrokenCircuitError, CircuitState, ConsecutiveBreaker, circuitBreaker, handleWhen } from 'cockatiel';
import type { Detector, DetectorInput, Report } from '../detectors/detector.js';
import { hasErrorCode, SluiceError } from '../errors.js';
import { Deadline, DeadlineExceeded } from './deadline.js';
import type { DetectorRun } from './verdict.js';

const FAILURES_TO_OPEN = 5;
const RETRY_AFTER_MS = 5000;

/** What a detector is given, less the signal, which each run gets for itself. */
export type Subject = Omit<DetectorInput, 'signal'>;

export interface Attempt {
  detector: Detector;
  run: DetectorRun;
  /** Absent where the detector failed. */
  report?: Report;
}

export interface SupervisedDetector {
  detector: Detector;
  prepare(): Promise<void>;
  /** Rejects only under overload, or when the caller leaves. Any other failure is in the attempt. */
  attempt(subject: Subject, deadlineMs: number, caller?: AbortSignal): Promise<Attempt>;
}

/** Marks what the breaker counts, so that neither load nor a client that leaves can switch a detector off. */
class DetectorFault extends Error {}

class TimedInput implements DetectorInput {
  declare text: Subject['text'];
  declare normalised: Subject['normalised'];
  declare language: Subject['language'];
  declare context: Subject['context'];
  declare policy: Subject['policy'];
  declare policyVersion: Subject['policyVersion'];
  declare tenant: Subject['tenant'];
  readonly #deadline: Deadline;

  constructor(subject: Subject, deadline: Deadline) {
    Object.assign(this, subject);
    this.#deadline = deadline;
  }

  get signal(): AbortSignal {
    return this.#deadline.signal;
  }
}

function checked(report: Report, textLength: number): Report {
  for (const name in report.scores) {
    const score = report.scores[name];
    if (typeof score !== 'number' || !(score >= 0 && score <= 1))
      throw new RangeError('A score is not in 0..1.');
  }
  if (report.findings?.some(({ start, end }) => !(start >= 0 && start <= end && end <= textLength))) {
    throw new RangeError('A finding lies outside the text.');
  }
  return report;
}

function outcomeOf(error: unknown): DetectorRun['outcome'] | undefined {
  if (error instanceof BrokenCircuitError) return 'circuit_open';
  if (hasErrorCode(error, 'rate_limited')) return 'error';
  if (!(error instanceof DetectorFault)) return undefined;
  return error.cause instanceof DeadlineExceeded ? 'timeout' : 'error';
}

/** Puts a detector under a deadline and a circuit breaker. */
export function superviseDetector(detector: Detector): SupervisedDetector {
  const breaker = circuitBreaker(
    handleWhen((error) => error instanceof DetectorFault),
    { breaker: new ConsecutiveBreaker(FAILURES_TO_OPEN), halfOpenAfter: RETRY_AFTER_MS },
  );
  let preparing: Promise<void> | undefined;
  /** Its last run went well, so it is loaded and the breaker has nothing to learn from another success. */
  let isProven = false;

  async function prepare(): Promise<void> {
    preparing ??= detector.prepare?.();
    try {
      await preparing;
    } catch (error) {
      preparing = undefined;
      throw error;
    }
  }

  /** Never throws: a failure is a rejected promise. */
  function ask(subject: Subject, deadline: Deadline): Report | Promise<Report> {
    const check = (report: Report): Report => checked(report, subject.text.length);
    try {
      const answer = detector.detect(new TimedInput(subject, deadline));
      return answer instanceof Promise ? deadline.race(answer).then(check) : check(answer);
    } catch (error) {
      return Promise.reject(error);
    }
  }

  function blame(error: unknown, caller: AbortSignal | undefined): never {
    caller?.throwIfAborted();
    // One tenant's spent budget must not switch the judge off for the others.
    if (hasErrorCode(error, 'overloaded') || hasErrorCode(error, 'rate_limited')) throw error;
    if (error instanceof DeadlineExceeded && detector.isBusy?.()) {
      throw new SluiceError('overloaded', 'Too much text is waiting to be screened.', {
        retryAfterSeconds: 1,
      });
    }
    isProven = false;
    throw new DetectorFault(detector.name, { cause: error });
  }

  return {
    detector,
    prepare,
    async attempt(subject, deadlineMs, caller) {
      const started = performance.now();
      const deadline = new Deadline(detector.timeoutMs ?? deadlineMs, caller);
      const run = (outcome: DetectorRun['outcome']): DetectorRun => ({
        name: detector.name,
        ms: performance.now() - started,
        outcome,
      });
      try {
        // Most detectors answer at once, in less time than a pass through the breaker takes.
        const early = isProven && breaker.state === CircuitState.Closed ? ask(subject, deadline) : undefined;
        if (early && !(early instanceof Promise)) return { detector, report: early, run: run('ok') };
        const report = await breaker.execute(() =>
          (early ?? prepare().then(() => ask(subject, deadline))).catch((error: unknown) =>
            blame(error, caller),
          ),
        );
        isProven = true;
        return { detector, report, run: run('ok') };
      } catch (error) {
        const outcome = outcomeOf(error);
        if (!outcome) throw error;
        return { detector, run: run(outcome) };
      } finally {
        deadline.release();
      }
    },
  };
}
