import { setTimeout as sleep } from 'node:timers/promises';
import type { Scores } from '../detectors/categories.js';
import type { ScreenContext } from '../detectors/screen-context.js';
import { hasErrorCode, SluiceError } from '../errors.js';
import type { Action } from '../policy/actions.js';
import type { Policy } from '../policy/policy.js';
import type { Screener } from '../screening/screener.js';
import type { LabelledCase } from './labelled-case.js';

/** Enough to keep the workers busy, and few enough that live traffic on the same node goes first. */
const CONCURRENCY = 8;
const OVERLOAD_RETRIES = 60;
const OVERLOAD_PAUSE_MS = 500;

/** A policy in the pipeline that would serve it. */
export interface Trial {
  screener: Screener;
  policy: Policy;
  tenant: string;
  onProgress?(done: number, total: number): void;
}

export interface Outcome {
  case: LabelledCase;
  action: Action;
  /** Flagged, or held to be in a category whose action is milder, such as `ungrounded`. */
  caught: boolean;
  hits: string[];
  scores: Scores;
  language: string;
  unscreened: string[];
}

/** Like `Promise.all(items.map(work))`, a few at a time, waiting out overload. */
export async function mapPatiently<T, R>(items: readonly T[], work: (item: T) => Promise<R>): Promise<R[]> {
  const results: R[] = [];
  let next = 0;
  async function patiently(item: T, retries: number): Promise<R> {
    try {
      return await work(item);
    } catch (error) {
      if (retries > 0 && hasErrorCode(error, 'overloaded'))
        return sleep(OVERLOAD_PAUSE_MS).then(() => patiently(item, retries - 1));
      next = items.length;
      throw error;
    }
  }
  async function drain(): Promise<void> {
    while (next < items.length) {
      const index = next++;
      results[index] = await patiently(items[index] as T, OVERLOAD_RETRIES);
    }
  }
  await Promise.all(Array.from({ length: CONCURRENCY }, drain));
  return results;
}

/** Sends each case through the whole pipeline, and records nothing. */
export function runCases(
  cases: readonly LabelledCase[],
  { screener, policy, tenant, onProgress }: Trial,
): Promise<Outcome[]> {
  // A case that names no scope is measuring detection, so it is not held for that.
  const resolve = (context: ScreenContext): ReturnType<Policy['resolve']> => {
    const scoped = policy.resolve(context);
    return scoped.scope.known ? scoped : { ...scoped, scope: { ...scoped.scope, known: true } };
  };
  let done = 0;
  return mapPatiently(cases, async (labelled) => {
    const { text, context } = labelled;
    const { result, runs } = await screener.screen(
      { tenant, policy: resolve(context), text, context },
      { skipCache: true, skipPrecedent: true },
    );
    const failed = runs.find(({ outcome, name }) => outcome !== 'ok' && name !== 'judge');
    if (failed) {
      throw new SluiceError(
        'screening_failed',
        `The detector ${failed.name} failed (${failed.outcome}), so the figures would be wrong.`,
      );
    }
    onProgress?.(++done, cases.length);
    const hits = Object.keys(result.categories).filter((name) => result.categories[name]);
    const warned = result.action === 'warn' && hits.some((name) => name in labelled.labels);
    const { action, category_scores: scores, language, unscreened } = result;
    return { case: labelled, action, caught: result.flagged || warned, hits, scores, language, unscreened };
  });
}
