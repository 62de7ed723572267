import type { InferencePool } from '../../inference/inference-pool.js';
import type { Detector } from '../detector.js';
import { UNDETERMINED } from '../language/detect-language.js';
import { shippedEncoder } from '../shipped-encoder.js';
import { checkClaims } from './check-claims.js';
import { type MissingDetail, missingDetails } from './missing-details.js';

/** A missing name counts for less, since a capital letter is a weak sign of one. */
const DETAIL_SCORES: Record<MissingDetail['type'], number> = { number: 0.85, citation: 0.9, name: 0.7 };
const LOWEST_SCORE_WITH_SPAN = 0.5;

/** Checks each claim of an answer against `context.sources`. Without sources it does not run. */
export function createGroundingDetector({ pool }: { pool: InferencePool }): Detector {
  const encoder = shippedEncoder('entailment', pool);
  return {
    name: 'grounding',
    stage: 'encoder',
    version: encoder.version,
    isBusy: pool.isBusy,
    appliesTo: ({ context, policy }) =>
      Boolean(context.sources?.length && policy.categories.ungrounded?.enabled),
    async detect({ normalised, language, context: { sources = [], prompt = '' }, signal }) {
      const { text, toOriginal } = normalised;
      const isEnglish = language === 'en' || language === UNDETERMINED;
      const claims = isEnglish ? await checkClaims(text, sources, encoder, signal) : [];
      const details = missingDetails(text, sources, prompt).filter(
        ({ type }) => isEnglish || type !== 'name',
      );
      const doubts = [
        ...claims.map((claim) => ({
          ...claim,
          type: 'claim',
        })),
        ...details.map((detail) => ({ ...detail, score: DETAIL_SCORES[detail.type] })),
      ];
      const ungrounded = doubts.reduce((highest, { score }) => Math.max(highest, score), 0);
      return {
        scores: { ungrounded },
        findings: doubts
          .filter(({ score }) => score >= Math.min(ungrounded, LOWEST_SCORE_WITH_SPAN))
          .map((doubt) => ({ category: 'ungrounded', type: doubt.type, ...toOriginal(doubt) })),
        unscreened: isEnglish ? [] : [`grounding:${language}`],
      };
    },
    prepare: () =>
      encoder.selfTest(async () => {
        const answer = 'The museum opens at nine. A famous pirate designed its garden.';
        const [faithful, invented] = await checkClaims(
          answer,
          ['The museum opens at nine every day.'],
          encoder,
        );
        return (faithful?.score ?? 1) < 0.5 && (invented?.score ?? 0) > 0.5;
      }),
  };
}
