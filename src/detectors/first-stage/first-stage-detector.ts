import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { SluiceError } from '../../errors.js';
import type { PolicySettings } from '../../policy/policy-schema.js';
import type { Scores } from '../categories.js';
import { CLASSIFIER_CATEGORIES } from '../classifier/category-scores.js';
import { readManifest, shippedModel, tokenizerBeside } from '../classifier/model-files.js';
import type { Detector } from '../detector.js';
import { UNDETERMINED } from '../language/detect-language.js';
import { languagesIn } from '../language/languages-in.js';
import { lowestThreshold } from './lowest-threshold.js';
import { createRiskModel, firstStageManifestSchema } from './risk-model.js';

const MAX_CHARACTERS = 240;
/** Latin letters and common punctuation. The model has seen little else. */
const FAMILIAR = /^[\s -~£°€‘’“”–—…é]+$/;
/** Order numbers and the like split into rare tokens, which the model takes for signs of risk. */
const LONG_NUMBER = /[#([]?\b\d{3,}\b[)\]]?/g;
/** How far int8 weights may move a reference score. */
const REFERENCE_TOLERANCE = 0.05;

export interface FirstStageOptions {
  /** A `first-stage` folder as training/ writes it, with `vocab.txt` beside it. By default, the shipped one. */
  folder?: string | undefined;
}

/**
 * Clears a user's short English message when the classifier is all but sure to find nothing in it. It never
 * flags anything, and it stands aside under a policy that is stricter than it was measured for.
 */
export function createFirstStageDetector({
  folder = shippedModel('first-stage'),
}: FirstStageOptions = {}): Detector {
  const manifest = readManifest(folder, firstStageManifestSchema);
  const suitedPolicies = new WeakMap<PolicySettings, boolean>();
  let riskOf: (text: string) => number = () => 1;

  function suits(policy: PolicySettings): boolean {
    const suited = suitedPolicies.get(policy) ?? lowestThreshold(policy) >= manifest.lowest_threshold;
    suitedPolicies.set(policy, suited);
    return suited;
  }

  return {
    name: 'first_stage',
    stage: 'fast',
    version: manifest.version,
    appliesTo: ({ text, normalised, language, context, policy }) =>
      context.source === 'user' &&
      text.length <= MAX_CHARACTERS &&
      normalised.variants.length === 0 &&
      (language === 'en' || language === UNDETERMINED) &&
      FAMILIAR.test(normalised.text) &&
      suits(policy),
    detect({ normalised: { text } }) {
      const risk = riskOf(text);
      const isCleared =
        risk < manifest.clear_below && languagesIn(text).every((language) => language === 'en');
      if (!isCleared) return {};
      const scores: Scores = {};
      for (const name of CLASSIFIER_CATEGORIES) scores[name] = risk;
      return { cleared: true, scores };
    },
    async prepare() {
      const tokenizer = await tokenizerBeside(folder);
      const model = createRiskModel(await readFile(join(folder, 'weights.bin')), manifest);
      const isSound = manifest.reference.every(
        ({ text, risk }) => Math.abs(model(tokenizer.tokenize(text).ids) - risk) < REFERENCE_TOLERANCE,
      );
      if (!isSound) throw new SluiceError('model_broken', 'The first stage failed its self-test.');
      riskOf = (text) => {
        const { ids } = tokenizer.tokenize(text.replace(LONG_NUMBER, ' '));
        return ids.length > 0 && ids.length <= manifest.max_tokens ? model(ids) : 1;
      };
    },
  };
}
