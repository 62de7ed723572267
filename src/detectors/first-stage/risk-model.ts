import { z } from 'zod';
import { SluiceError } from '../../errors.js';
import { sigmoid } from '../../statistics/logistic.js';

/** Written by training/ beside the weights. */
export const firstStageManifestSchema = z.object({
  version: z.string(),
  vocabulary_size: z.int().positive(),
  pair_buckets: z.int().positive(),
  pair_multiplier: z.int().positive(),
  width: z.int().positive(),
  hidden_width: z.int().positive(),
  max_tokens: z.int().positive(),
  clear_below: z.number(),
  lowest_threshold: z.number(),
  reference: z.array(z.object({ text: z.string(), risk: z.number() })).min(1),
});

export type FirstStageManifest = z.output<typeof firstStageManifestSchema>;

/** Estimates the highest score that the classifier would give these tokens. */
export type RiskModel = (ids: number[]) => number;

/** A vector for each token and each pair of tokens, their maximum and mean, then one hidden layer. */
export function createRiskModel(weights: Uint8Array, manifest: FirstStageManifest): RiskModel {
  const { width, hidden_width: hiddenWidth, vocabulary_size: vocabularySize } = manifest;
  const rowCount = vocabularySize + manifest.pair_buckets;
  const { buffer } = new Uint8Array(weights);
  const floatCount = (2 * width + 2) * hiddenWidth + 1 + rowCount;
  if (buffer.byteLength !== floatCount * Float32Array.BYTES_PER_ELEMENT + rowCount * width) {
    throw new SluiceError(
      'model_broken',
      "The first stage's weights are not the size that its manifest gives.",
    );
  }

  let offset = 0;
  function nextFloats(count: number): Float32Array {
    const floats = new Float32Array(buffer, offset, count);
    offset += floats.byteLength;
    return floats;
  }
  const hiddenWeights = nextFloats(hiddenWidth * 2 * width);
  const hiddenBiases = nextFloats(hiddenWidth);
  const outputWeights = nextFloats(hiddenWidth);
  const [outputBias = 0] = nextFloats(1);
  const scales = nextFloats(rowCount);
  const table = new Int8Array(buffer, offset);
  const pooled = new Float64Array(2 * width);

  function pool(ids: number[]): void {
    pooled.fill(0);
    let previous = 0;
    for (const id of ids) {
      const pair = vocabularySize + ((previous * manifest.pair_multiplier + id) % manifest.pair_buckets);
      const tokenScale = scales[id] as number;
      const pairScale = scales[pair] as number;
      for (let column = 0; column < width; column++) {
        const value =
          (table[id * width + column] as number) * tokenScale +
          (table[pair * width + column] as number) * pairScale;
        if (value <= 0) continue;
        if (value > (pooled[column] as number)) pooled[column] = value;
        (pooled[width + column] as number) += value / ids.length;
      }
      previous = id;
    }
  }

  return (ids) => {
    pool(ids);
    let logit = outputBias;
    for (let unit = 0; unit < hiddenWidth; unit++) {
      let sum = hiddenBiases[unit] as number;
      for (let column = 0; column < pooled.length; column++) {
        sum += (hiddenWeights[unit * pooled.length + column] as number) * (pooled[column] as number);
      }
      logit += Math.max(0, sum) * (outputWeights[unit] as number);
    }
    return sigmoid(logit);
  };
}
