import { createAttackPatternsDetector } from '../detectors/attack-patterns/attack-patterns-detector.js';
import { createBlockedTermsDetector } from '../detectors/blocked-terms/blocked-terms-detector.js';
import type { Classifier } from '../detectors/classifier/classifier.js';
import { createClassifierDetector } from '../detectors/classifier/classifier-detector.js';
import type { Detector } from '../detectors/detector.js';
import { createFirstStageDetector } from '../detectors/first-stage/first-stage-detector.js';
import { createGroundingDetector } from '../detectors/grounding/grounding-detector.js';
import { createKnownJailbreaksDetector } from '../detectors/known-jailbreaks/known-jailbreaks-detector.js';
import { createNamesDetector } from '../detectors/names/names-detector.js';
import { createPatternsDetector } from '../detectors/patterns/patterns-detector.js';
import { createPiiDetector } from '../detectors/pii/pii-detector.js';
import { createSecretsDetector } from '../detectors/secrets/secrets-detector.js';
import { createTenantModelDetector } from '../detectors/tenant-model/tenant-model-detector.js';
import { createCompetitorsDetector } from '../detectors/topics/competitors-detector.js';
import { createTopicsDetector } from '../detectors/topics/topics-detector.js';
import type { InferencePool } from '../inference/inference-pool.js';
import { type EngineSettings, modelFolder } from './engine-settings.js';

export interface DetectorParts {
  settings: EngineSettings;
  pool: InferencePool;
  classifier: Classifier;
  env: NodeJS.ProcessEnv;
  fetch: typeof fetch;
}

/** Every detector that ships. */
export async function builtInDetectors({ settings, pool, classifier }: DetectorParts): Promise<Detector[]> {
  return [
    createBlockedTermsDetector(),
    createPatternsDetector(),
    createCompetitorsDetector(),
    createAttackPatternsDetector(),
    await createKnownJailbreaksDetector(settings.known_jailbreaks),
    createPiiDetector(),
    createSecretsDetector(),
    ...(settings.first_stage.enabled
      ? [createFirstStageDetector({ folder: modelFolder(settings, 'first-stage') })]
      : []),
    createClassifierDetector({ pool, folder: modelFolder(settings, 'classifier') }),
    createTenantModelDetector({ classifier, pool }),
    createNamesDetector({ pool }),
    createGroundingDetector({ pool }),
    createTopicsDetector({ pool }),
  ];
}
