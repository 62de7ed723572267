import type { InferencePool } from '../../inference/inference-pool.js';
import type { Detector } from '../detector.js';
import { directionOf } from '../screen-context.js';
import { shippedEncoder } from '../shipped-encoder.js';
import { tagText } from './tag-text.js';

const FINDS = ['name', 'address'] as const;
/** A placeholder from an earlier turn stands where a name would, and must not be masked again. */
const PLACEHOLDER = /^[A-Z]+(?:_[A-Z0-9]+)*_?\d*$/;

/** Finds people's names and street addresses with the trained tagger, where the policy masks either. */
export function createNamesDetector({ pool }: { pool: InferencePool }): Detector {
  const encoder = shippedEncoder('tagger', pool);
  return {
    name: 'names',
    stage: 'encoder',
    version: encoder.version,
    finds: FINDS,
    isBusy: pool.isBusy,
    appliesTo({ policy: { personal_data: masked }, context }) {
      const direction = directionOf(context.source);
      return FINDS.some(
        (type) =>
          masked[direction].includes(type) || (direction === 'output' && masked.output_if_new.includes(type)),
      );
    },
    async detect({ normalised: { text, toOriginal }, signal }) {
      const tagged = await tagText(text, encoder, signal);
      const real = tagged.filter(
        ({ start, end }) => !(/[[_]/.test(text[start - 1] ?? '') && PLACEHOLDER.test(text.slice(start, end))),
      );
      return { findings: real.map((span) => ({ category: 'pii', type: span.type, ...toOriginal(span) })) };
    },
    prepare: () =>
      encoder.selfTest(async () => {
        const tagged = await tagText('Please ask Maria Schmidt to go to 14 Elm Street today.', encoder);
        return tagged.map(({ type }) => type).join() === 'name,address';
      }),
  };
}
