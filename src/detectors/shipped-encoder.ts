import { join } from 'node:path';
import { z } from 'zod';
import { SluiceError } from '../errors.js';
import type { InferencePool } from '../inference/inference-pool.js';
import type { Sequence } from '../inference/messages.js';
import type { Tokenizer } from '../inference/wordpiece.js';
import { readManifest, shippedModel, tokenizerBeside } from './classifier/model-files.js';

/** One of the small models that have a single output. Workers load it on first use. */
export interface ShippedEncoder {
  version: string;
  tokenizer(): Promise<Tokenizer>;
  run(sequences: Sequence[], signal?: AbortSignal): Promise<Float32Array[]>;
  /** Throws `model_broken` unless `isSound` holds of the loaded model. */
  selfTest(isSound: () => Promise<boolean>): Promise<void>;
}

export function shippedEncoder(name: string, pool: InferencePool): ShippedEncoder {
  const folder = shippedModel(name);
  const model = join(folder, 'model.onnx');
  const tokenizer = (): Promise<Tokenizer> => tokenizerBeside(folder);
  return {
    version: readManifest(folder, z.object({ version: z.string() })).version,
    tokenizer,
    run: async (sequences, signal) =>
      (await pool.run(model, sequences, { signal })).flatMap((outputs) => Object.values(outputs)),
    async selfTest(isSound) {
      await pool.warm(model, { ids: [(await tokenizer()).idOf('[CLS]')] });
      if (!(await isSound())) throw new SluiceError('model_broken', `${model} failed its self-test.`);
    },
  };
}
