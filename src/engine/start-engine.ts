import { type Classifier, createClassifier } from '../detectors/classifier/classifier.js';
import type { Detector } from '../detectors/detector.js';
import { createInferencePool } from '../inference/inference-pool.js';
import { createMediaScreen, type MediaScreen } from '../media/media-screen.js';
import type { Policy } from '../policy/policy.js';
import { createScreener, type Screener, type ScreenerOptions } from '../screening/screener.js';
import { builtInDetectors } from './built-in-detectors.js';
import { configuredClassifiers, configuredJudge } from './configured-detectors.js';
import { type EngineSettings, modelFolder } from './engine-settings.js';
import { readSecret } from './read-secret.js';

export interface EngineOptions extends Pick<ScreenerOptions, 'sharedCache' | 'findPrecedent'> {
  settings: EngineSettings;
  /** The models that it needs are loaded and self-tested before the engine is returned. */
  policy: Policy;
  /** Each is added, or takes the place of the built-in detector of its name. */
  detectors?: Detector[] | undefined;
  env?: NodeJS.ProcessEnv;
  fetch?: typeof fetch;
}

/** All that screening needs, with no HTTP and no SQL. */
export interface Engine {
  screener: Screener;
  media: MediaScreen;
  detectors: Detector[];
  classifier: Classifier;
  close(): Promise<void>;
}

export async function startEngine(options: EngineOptions): Promise<Engine> {
  const {
    settings,
    policy,
    detectors: own = [],
    env = process.env,
    fetch = globalThis.fetch,
    ...reuse
  } = options;
  const pool = createInferencePool(settings.inference);
  const classifier = createClassifier({ pool, folder: modelFolder(settings, 'classifier') });
  const parts = { settings, pool, classifier, env, fetch };
  const builtIn = await builtInDetectors(parts);
  const detectors = [
    ...builtIn.filter(({ name }) => !own.some((detector) => detector.name === name)),
    ...(await configuredClassifiers(parts, [...builtIn, ...own])),
    ...own,
  ];
  const judge = configuredJudge(parts, detectors);
  if (judge) detectors.push(judge);
  const screener = createScreener({ detectors, sampleShare: settings.first_stage.sample_share, ...reuse });
  const media = createMediaScreen({
    settings: settings.media,
    transcriptionKey: readSecret(env, 'SLUICE_TRANSCRIPTION_KEY'),
    judge: judge?.judgeImages,
  });

  async function close(): Promise<void> {
    await Promise.all([media.close(), pool.close(), ...detectors.map((detector) => detector.close?.())]);
  }

  try {
    await Promise.all([screener.prepare(policy.resolve({})), media.prepare()]);
  } catch (error) {
    await close();
    throw error;
  }
  return { screener, media, detectors, classifier, close };
}
