import type { Detector } from '../detectors/detector.js';
import type { ScreenContext } from '../detectors/screen-context.js';
import { decide } from '../policy/decide.js';
import type { Precedent } from '../policy/objections.js';
import type { ScopedPolicy } from '../policy/policy.js';
import type { NormalisedText } from '../text/mapped-text.js';
import { normalise } from '../text/normalise.js';
import { type CascadeOutcome, createCascade } from './cascade.js';
import { describeResult } from './describe-result.js';
import { createDetectionCache, type SharedCache } from './detection-cache.js';
import { gatherEvidence } from './gather-evidence.js';
import type { ScreenOptions } from './session.js';
import { type ScreenRequest, subjectOf } from './subject-of.js';
import { checkTextLimit } from './text-limit.js';
import type { Verdict } from './verdict.js';

export interface ScreenerOptions {
  detectors: Detector[];
  /** The share of what the first stage clears that still goes to the encoder. */
  sampleShare?: number;
  sharedCache?: SharedCache | undefined;
  /** Looks a text up among the tenant's confirmed-bad content. */
  findPrecedent?(
    tenant: string,
    normalised: string,
    context: ScreenContext,
  ): Promise<Precedent | undefined> | undefined;
}

/** The one pipeline that the API, the gateway, the CLI, the library and the evaluator all call. */
export interface Screener {
  modelVersion: string;
  screen(request: ScreenRequest, options?: ScreenOptions): Promise<Verdict>;
  /** Loads and self-tests the models that this policy needs for a user's message. Throws `model_broken`. */
  prepare(policy: ScopedPolicy): Promise<void>;
  /** Retires a tenant's cache entries. Give every replica the same `marker`. */
  dropCached(tenant: string, marker: string): void;
}

type Detected = Omit<CascadeOutcome, 'stage'> & Pick<Verdict, 'stage'>;

export function createScreener({
  detectors,
  sampleShare = 0,
  sharedCache,
  findPrecedent,
}: ScreenerOptions): Screener {
  const cascade = createCascade(detectors, sampleShare);
  const cache = createDetectionCache(sharedCache);
  const readsContext = detectors.some((detector) => detector.readsContext);
  const modelVersion = detectors
    .flatMap(({ name, version }) => (version ? `${name}@${version}` : []))
    .join(' ');

  async function detect(
    request: ScreenRequest,
    normalised: NormalisedText,
    options: ScreenOptions,
  ): Promise<Detected> {
    if (options.skipCache) return cascade.run(subjectOf(request, normalised), options);
    const { tenant, policy, text, context } = request;
    const seen = readsContext ? context : [context.source, context.prompt, context.sources];
    const key = cache.keyFor(tenant, [policy.cacheKey, modelVersion, seen, text]);
    const cached = cache.get(key) ?? (await cache.getShared(key));
    if (cached)
      return { ...cached, stage: 'cache', runs: [], failed: [], skipped: [], firstStageSample: false };

    const outcome = await cascade.run(subjectOf(request, normalised), options);
    // What the first stage cleared costs less to clear again than to keep.
    const isWorthKeeping =
      outcome.stage !== 'fast' && outcome.failed.length === 0 && outcome.skipped.length === 0;
    if (isWorthKeeping) cache.set(key, outcome);
    return outcome;
  }

  return {
    modelVersion,
    dropCached: cache.drop,
    prepare: (policy) =>
      cascade.prepare(subjectOf({ tenant: '', policy, text: 'Is this ready?', context: { source: 'user' } })),
    async screen(request, options = {}) {
      const started = performance.now();
      const { tenant, policy, text, context } = request;
      checkTextLimit([text], context);
      const normalised = normalise(text);
      const detection = await detect(request, normalised, options);
      const { stage, runs, failed, skipped, firstStageSample } = detection;
      const precedent = options.skipPrecedent
        ? undefined
        : await findPrecedent?.(tenant, normalised.text, context);
      const { settings } = policy;
      const evidence = gatherEvidence({
        text,
        context,
        settings,
        options,
        detection,
        failed,
        skipped,
        precedent,
      });
      const ruling = decide(evidence, policy);
      return {
        result: describeResult(text, evidence, ruling),
        stage,
        cause: ruling.cause,
        message: ruling.message,
        redactions: ruling.redactions,
        failedClosed: ruling.failedClosed,
        route: ruling.rule?.route,
        similarCaseId: precedent?.caseId,
        firstStageSample,
        modelVersion,
        runs,
        totalMs: performance.now() - started,
      };
    },
  };
}
