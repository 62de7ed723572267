import { afterAll, expect, it } from 'vitest';
import { createInferencePool } from './inference-pool.js';
import { inferenceSettingsSchema } from './inference-settings.js';

const MODEL = 'models/embedder/model.onnx';
const pool = createInferencePool(
  inferenceSettingsSchema.parse({ workers: 1, max_waiting: 3, batch_wait_ms: 2 }),
);
const sequence = (length, token = 2000) => ({ ids: Array(length).fill(token) });
afterAll(pool.close);

it('gives a sequence the same outputs whatever shares its batch', async () => {
  const [alone] = await pool.run(MODEL, [sequence(5)]);
  const [other, together] = await pool.run(MODEL, [sequence(40, 3000), sequence(5)]);
  expect(together).toEqual(alone);
  expect(other).not.toEqual(alone);
});

it('answers a short request before a long one that came first, and drops one that is aborted', async () => {
  const controller = new AbortController();
  const long = pool.run(MODEL, Array(2000).fill(sequence(128)), { signal: controller.signal });
  expect(await Promise.race([long, pool.run(MODEL, [sequence(5)])])).toHaveLength(1);
  controller.abort();
  await expect(long).rejects.toMatchObject({ name: 'AbortError' });
});

it('refuses more than may wait', async () => {
  const settled = await Promise.allSettled([1, 2, 3, 4].map(() => pool.run(MODEL, [sequence(2)])));
  expect(settled.map(({ reason }) => reason?.code)).toEqual([undefined, undefined, undefined, 'overloaded']);
});

it('names a model that cannot be loaded', async () => {
  await expect(pool.run('README.md', [sequence(2)])).rejects.toMatchObject({
    code: 'model_broken',
    message: expect.stringContaining('README.md'),
  });
});
