import type { InferencePool } from '../../inference/inference-pool.js';
import type { TenantModel } from '../../policy/sections/model.js';
import { type LinearModel, logOdds } from '../../statistics/fit-logistic.js';
import type { Classifier } from '../classifier/classifier.js';
import type { Detector } from '../detector.js';

type Head = TenantModel['heads'][string];

export function packHead({ weights, bias }: LinearModel): Head {
  const bytes = Buffer.alloc(weights.length * 4);
  for (const [index, weight] of weights.entries()) bytes.writeFloatLE(weight, index * 4);
  return { weights: bytes.toString('base64'), bias };
}

function unpackHead({ weights, bias }: Head): LinearModel {
  const bytes = Buffer.from(weights, 'base64');
  return {
    weights: Array.from({ length: bytes.length >> 2 }, (_, index) => bytes.readFloatLE(index * 4) || 0),
    bias,
  };
}

/** Applies what `sluice train` learned: for each category, a correction to the log-odds of its score. */
export function createTenantModelDetector({
  classifier,
  pool,
}: {
  classifier: Classifier;
  pool: InferencePool;
}): Detector {
  return {
    name: 'tenant_model',
    stage: 'encoder',
    isBusy: pool.isBusy,
    appliesTo: ({ policy }) => policy.model !== undefined,
    async detect({ normalised: { text }, context: { source, prompt }, policy: { model }, signal }) {
      // Weights that were fitted on another encoder mean nothing on this one.
      if (model?.encoder !== classifier.manifest.version) return { unscreened: ['tenant_model'] };
      const vectors = await classifier.embed({ text, source, prompt }, signal);
      // The highest over the windows, so that harmless padding cannot talk a score down.
      const shifts = Object.entries(model.heads).map(([category, packed]) => {
        const head = unpackHead(packed);
        return [
          category,
          vectors.reduce(
            (highest, vector) => Math.max(highest, logOdds(head, vector)),
            Number.NEGATIVE_INFINITY,
          ),
        ];
      });
      return { shifts: Object.fromEntries(shifts) };
    },
  };
}
