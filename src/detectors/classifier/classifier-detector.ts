import type { MappedText } from '../../text/mapped-text.js';
import { mergeSpans } from '../../text/merge-spans.js';
import type { Scores } from '../categories.js';
import type { Detector, DetectorInput, Finding, Report } from '../detector.js';
import { languagesIn } from '../language/languages-in.js';
import { CLASSIFIER_CATEGORIES, calibrateHeads, categoryScores } from './category-scores.js';
import { type ClassifierOptions, createClassifier } from './classifier.js';
import { plantedSpan } from './planted-span.js';
import { selfTest } from './self-test.js';

/** A window below this has no instruction worth pointing at. Policy decides whether a span is shown. */
const LOWEST_SCORE_WITH_SPAN = 0.2;

/**
 * Scores harm, prompt injection and jailbreaks with the fine-tuned encoder. Each category takes its highest
 * score over all windows of all readings of the text.
 *
 * @example
 * createScreener({ detectors: [createClassifierDetector({ pool: createInferencePool() })] });
 */
export function createClassifierDetector(options: ClassifierOptions): Detector {
  const classifier = createClassifier(options);
  const { manifest } = classifier;

  async function detect({ normalised, context, signal }: DetectorInput): Promise<Report> {
    const scores: Scores = {};
    const findings: Finding[] = [];

    async function read(reading: MappedText): Promise<void> {
      const passage = { text: reading.text, source: context.source, prompt: context.prompt };
      const windows = await classifier.score(passage, signal);
      for (const window of windows) {
        const found = categoryScores(calibrateHeads(window.logits, windows.length, manifest));
        for (const name of CLASSIFIER_CATEGORIES) scores[name] = Math.max(scores[name] ?? 0, found[name]);
        if (found.prompt_injection < LOWEST_SCORE_WITH_SPAN) continue;
        const span = plantedSpan(window, window.tokenLogits);
        if (span)
          findings.push({ category: 'prompt_injection', type: 'instruction', ...reading.toOriginal(span) });
      }
    }

    await Promise.all([normalised, ...normalised.variants].map(read));
    // Other languages are scored all the same, or a foreign preamble would hide an English attack.
    const unscreened = languagesIn(normalised.text)
      .filter((language) => !manifest.languages.includes(language))
      .map((language) => `language:${language}`);
    return { scores, findings: mergeSpans(findings), unscreened };
  }

  return {
    name: 'classifier',
    stage: 'encoder',
    version: manifest.version,
    clearable: true,
    isBusy: options.pool.isBusy,
    detect,
    async prepare() {
      await classifier.warm();
      await selfTest(classifier);
    },
  };
}
