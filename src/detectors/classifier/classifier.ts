import { join } from 'node:path';
import { SluiceError } from '../../errors.js';
import type { InferencePool } from '../../inference/inference-pool.js';
import { type Manifest, manifestSchema } from './manifest.js';
import { readManifest, shippedModel, tokenizerBeside } from './model-files.js';
import { cutWindows, type Passage, type Window } from './windows.js';

const OUTPUTS = ['logits', 'token_logits'];

export interface ClassifierOptions {
  pool: InferencePool;
  /** A `classifier` folder as training/ writes it, with `vocab.txt` beside it. By default, the shipped one. */
  folder?: string | undefined;
}

export interface ScoredWindow extends Window {
  /** Uncalibrated, in the order of the manifest's heads. */
  logits: Float32Array;
  tokenLogits: Float32Array;
}

export interface Classifier {
  manifest: Manifest;
  /** Has every worker load the model. */
  warm(): Promise<void>;
  score(passage: Passage, signal?: AbortSignal): Promise<ScoredWindow[]>;
  /** The vector that the heads read, for each window. */
  embed(passage: Passage, signal?: AbortSignal): Promise<Float32Array[]>;
}

/** The encoder itself: text in, raw outputs for each window out. */
export function createClassifier({
  pool,
  folder = shippedModel('classifier'),
}: ClassifierOptions): Classifier {
  const manifest = readManifest(folder, manifestSchema);
  const model = join(folder, 'model.onnx');
  const windowsOf = async (passage: Passage): Promise<Window[]> =>
    cutWindows(passage, await tokenizerBeside(folder), manifest);

  // A NaN would pass every threshold unnoticed.
  function checked(output: Float32Array | undefined): Float32Array {
    if (output?.every(Number.isFinite)) return output;
    throw new SluiceError('model_broken', `${model} gave an output that is missing or is not a number.`);
  }

  return {
    manifest,
    async warm() {
      const windows = await windowsOf({ text: '', source: 'user' });
      for (const { ids, typeIds } of windows) await pool.warm(model, { ids, typeIds });
    },
    async score(passage, signal) {
      const windows = await windowsOf(passage);
      const results = await pool.run(model, windows, { signal, outputs: OUTPUTS });
      return windows.map((window, index) => ({
        ...window,
        logits: checked(results[index]?.logits),
        tokenLogits: checked(results[index]?.token_logits),
      }));
    },
    async embed(passage, signal) {
      const results = await pool.run(model, await windowsOf(passage), { signal });
      return results.map(({ pooled }) => checked(pooled));
    },
  };
}
