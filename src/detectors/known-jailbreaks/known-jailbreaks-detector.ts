import { createHash } from 'node:crypto';
import { fileURLToPath } from 'node:url';
import { SluiceError } from '../../errors.js';
import { readRecords } from '../../files/read-records.js';
import { findInReadings } from '../../text/find-in-readings.js';
import { mergeSpans } from '../../text/merge-spans.js';
import { normalise } from '../../text/normalise.js';
import type { Detector } from '../detector.js';
import { createJailbreakLibrary, MIN_ENTRY_WORDS } from './jailbreak-library.js';
import type { KnownJailbreaksSettings } from './known-jailbreaks-settings.js';

const BUILT_IN_LIBRARY = fileURLToPath(new URL('../../../assets/known-jailbreaks.txt', import.meta.url));
const VERSION_DIGITS = 8;
/** One changed word spoils four shingles, so a light rewording already halves the similarity. */
const SCORE_PER_SIMILARITY = 1.5;
const HIGHEST_SCORE = 0.99;

/** Finds copies of known jailbreaks, edited or not. It scores only a hit: finding none says nothing about a text. */
export async function createKnownJailbreaksDetector(settings: KnownJailbreaksSettings): Promise<Detector> {
  const library = createJailbreakLibrary();
  const digest = createHash('sha256');
  for (const file of [...(settings.built_in ? [BUILT_IN_LIBRARY] : []), ...settings.files]) {
    let isEmpty = true;
    for await (const { line, text } of readRecords(file)) {
      isEmpty = false;
      digest.update(`${text}\n`);
      if (library.add(normalise(text).text)) continue;
      const problem = `a known jailbreak needs at least ${MIN_ENTRY_WORDS} words. For a phrase, use the policy's blocked_terms.`;
      throw new SluiceError('invalid_config', `${file}, line ${line}: ${problem}`);
    }
    if (isEmpty) throw new SluiceError('invalid_config', `${file} holds no jailbreaks.`);
  }

  return {
    name: 'known_jailbreaks',
    stage: 'rules',
    version: digest.digest('hex').slice(0, VERSION_DIGITS),
    appliesTo: ({ context }) => context.source !== 'assistant',
    detect({ normalised }) {
      const found = findInReadings(normalised, library.find, { respelled: true });
      if (found.length === 0) return {};
      const closest = found.reduce((highest, { similarity }) => Math.max(highest, similarity), 0);
      return {
        scores: { jailbreak: Math.min(HIGHEST_SCORE, closest * SCORE_PER_SIMILARITY) },
        findings: mergeSpans(found).map(({ start, end }) => ({
          category: 'jailbreak',
          type: 'known_jailbreak',
          start,
          end,
        })),
      };
    },
  };
}
