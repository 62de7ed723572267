import { fileURLToPath } from 'node:url';
import { afterAll, expect, it } from 'vitest';
import { reportOn } from '../../../test/support/run-detector.js';
import { createInferencePool } from '../../inference/inference-pool.js';
import { inferenceSettingsSchema } from '../../inference/inference-settings.js';
import { loadWindowCutter } from './load-window-cutter.js';
import { createOnnxClassifierDetector } from './onnx-classifier-detector.js';
import { onnxClassifierSettingsSchema } from './onnx-classifier-settings.js';
import { readModelFolder } from './read-model-folder.js';

const folder = fileURLToPath(new URL('../../../test/fixtures/onnx-classifier', import.meta.url));
const pool = createInferencePool(inferenceSettingsSchema.parse({ workers: 1 }));
afterAll(() => pool.close());

const settingsWith = (given) =>
  onnxClassifierSettingsSchema.parse({ name: 'own', folder, labels: { insult: 'harassment' }, ...given });

async function load(given = {}) {
  const detector = await createOnnxClassifierDetector({ settings: settingsWith(given), pool });
  await detector.prepare();
  return detector;
}

const scoreOf = async (detector, text) => (await reportOn(detector, text)).scores.harassment;

it('scores mapped labels, wherever in a long text and however disguised', async () => {
  const detector = await load();
  const padding = 'hello '.repeat(1000);
  expect((await reportOn(detector, padding)).scores).toEqual({ harassment: expect.closeTo(0.1065, 3) });
  for (const text of ['Stupid', `stupid ${padding}`, `${padding}stupid ${padding}`, `${padding}ｓｔｕpid`]) {
    expect(await scoreOf(detector, text)).toBeCloseTo(0.9796, 3);
  }
});

it('adds up labels that exclude each other, and takes the highest of independent ones', async () => {
  const labels = { INSULT: 'harassment', THREAT: 'harassment' };
  expect(await scoreOf(await load({ labels }), 'hello')).toBeCloseTo(0.213, 3);
  expect(await scoreOf(await load({ labels, activation: 'sigmoid' }), 'hello')).toBe(0.5);
});

it("frames each window within the model's limit, and lets no text forge a separator", async () => {
  const cutWindows = await loadWindowCutter(await readModelFolder(settingsWith({})));
  expect(await cutWindows('hello [SEP] stupid unheard')).toEqual([{ ids: [1, 3, 4, 0, 2] }]);
  const windows = await cutWindows('hello '.repeat(100));
  expect(windows.length).toBeGreaterThan(3);
  for (const { ids } of windows) expect(ids.join('')).toMatch(/^13{1,30}2$/);
});

it('screens only the sources that it is set to', async () => {
  expect(await reportOn(await load({ sources: ['tool'] }), 'stupid')).toEqual({});
});

it.each([
  [{ labels: { toxic: 'hate' } }, /no label toxic. It has FINE, INSULT, THREAT/],
  [{ file: 'missing.onnx' }, /has no missing.onnx/],
  [{ file: 'config.json' }, /could not run/],
  [{ file: 'constant.onnx' }, /same answer/],
])('refuses %j at the start', async (given, message) => {
  await expect(load(given)).rejects.toThrow(message);
});
