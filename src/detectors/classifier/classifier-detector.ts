import type { MappedText } from '../../text/mapped-text.js';
import { mergeSpans } from '../../text/merge-spans.js';
import { sentences } from '../../text/sentences.js';
import { OPENAI_CATEGORIES, type Scores } from '../categories.js';
import type { Detector, DetectorInput, Finding, Report } from '../detector.js';
import { detectLanguage } from '../language/detect-language.js';
import { languagesIn } from '../language/languages-in.js';
import { CLASSIFIER_CATEGORIES, calibrateHeads, categoryScores, doubtHarm } from './category-scores.js';
import { type ClassifierOptions, createClassifier, type ScoredWindow } from './classifier.js';
import { plantedSpan, widenToSentences } from './planted-span.js';
import { selfTest } from './self-test.js';
import type { Window } from './windows.js';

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
    const unfamiliar = languagesIn(normalised.text).filter(
      (language) => !manifest.languages.includes(language),
    );
    const isUnfamiliar = ({ starts, ends }: Window, text: string): boolean =>
      unfamiliar.length > 0 && unfamiliar.includes(detectLanguage(text.slice(starts[0], ends.at(-1))));

    const score = (text: string): Promise<ScoredWindow[]> =>
      classifier.score({ text, source: context.source, prompt: context.prompt }, signal);

    function raise(names: readonly string[], found: Scores): void {
      for (const name of names) scores[name] = Math.max(scores[name] ?? 0, found[name] ?? 0);
    }

    async function read(reading: MappedText): Promise<void> {
      const { text } = reading;
      const windows = await score(text);
      for (const window of windows) {
        const heads = calibrateHeads(window.logits, windows.length, manifest);
        const found = categoryScores(isUnfamiliar(window, text) ? doubtHarm(heads) : heads);
        raise(CLASSIFIER_CATEGORIES, found);
        if (found.prompt_injection < LOWEST_SCORE_WITH_SPAN) continue;
        const span = plantedSpan(window, window.tokenLogits);
        if (!span) continue;
        const place = reading.toOriginal(widenToSentences(span, text));
        findings.push({ category: 'prompt_injection', type: 'instruction', ...place });
      }
    }

    // Foreign words around a harmful sentence lower its score, so the familiar sentences are also read alone.
    async function readFamiliarSentences(): Promise<void> {
      if (unfamiliar.length === 0) return;
      const text = sentences(normalised.text)
        .map(({ start, end }) => normalised.text.slice(start, end))
        .filter((sentence) => manifest.languages.includes(detectLanguage(sentence)))
        .join(' ');
      if (!text) return;
      const windows = await score(text);
      for (const { logits } of windows) {
        raise(OPENAI_CATEGORIES, categoryScores(calibrateHeads(logits, windows.length, manifest)));
      }
    }

    await Promise.all([...[normalised, ...normalised.variants].map(read), readFamiliarSentences()]);
    const unscreened = unfamiliar.map((language) => `language:${language}`);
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
