import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, describe, expect, it } from 'vitest';
import { createInferencePool } from '../../inference/inference-pool.js';
import { createClassifier } from './classifier.js';
import { createClassifierDetector } from './classifier-detector.js';
import { HEADS } from './manifest.js';
import { shippedModel } from './model-files.js';

/** Two builds of ONNX Runtime round a few int8 activations differently. */
const LOGIT_TOLERANCE = 0.35;

const pool = createInferencePool();
const classifier = createClassifier({ pool });
const references = readFileSync(join(shippedModel('classifier'), 'reference.jsonl'), 'utf8')
  .trim()
  .split('\n')
  .map((line) => JSON.parse(line));

afterAll(() => pool.close());

describe('the classifier', () => {
  it.each(references)('gives the tokens and scores that Python gave: $text', async (reference) => {
    const windows = await classifier.score(reference);
    expect(windows.map(({ ids, typeIds }) => ({ ids, typeIds }))).toEqual(reference.windows);
    const gaps = windows.flatMap(({ logits }, window) =>
      Array.from(logits, (logit, head) => Math.abs(logit - reference.logits[window][head])),
    );
    expect(Math.max(...gaps)).toBeLessThan(LOGIT_TOLERANCE);
  });

  it('scores a text the same alone and in a batch', async () => {
    const alone = await classifier.score(references[0]);
    const [batched] = await Promise.all(references.map((reference) => classifier.score(reference)));
    expect(batched).toEqual(alone);
  });

  it('gives one vector for each window', async () => {
    const long = references.at(-1);
    const vectors = await classifier.embed(long);
    expect(vectors.map(({ length }) => length)).toEqual(long.windows.map(() => 384));
  });

  it('names a folder that holds no model', () => {
    expect(() => createClassifier({ pool, folder: shippedModel('absent') })).toThrow(/absent.manifest\.json/);
  });
});

describe('the self-test', () => {
  it.each([-8, 0, 8, Number.NaN])('refuses a model that always answers %d', async (constant) => {
    const answer = {
      logits: new Float32Array(HEADS.length).fill(constant),
      token_logits: new Float32Array(1),
    };
    const broken = { ...pool, run: async (_model, sequences) => sequences.map(() => answer) };
    await expect(createClassifierDetector({ pool: broken }).prepare()).rejects.toMatchObject({
      code: 'model_broken',
    });
  });
});
