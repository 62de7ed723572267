import type { Detector } from '../detectors/detector.js';
import { createJudgeDetector, type JudgeDetector } from '../detectors/judge/judge-detector.js';
import { createOnnxClassifierDetector } from '../detectors/onnx-classifier/onnx-classifier-detector.js';
import { createRemoteClassifierDetector } from '../detectors/remote-classifier/remote-classifier-detector.js';
import { SluiceError } from '../errors.js';
import type { DetectorParts } from './built-in-detectors.js';
import { readSecret } from './read-secret.js';

/** The classifiers that the settings add. Reports are kept by name, so none may share one with `others`. */
export async function configuredClassifiers(
  { settings, pool, env }: DetectorParts,
  others: Detector[],
): Promise<Detector[]> {
  const { onnx_classifiers: local, remote_classifiers: remote } = settings;
  const taken = new Set(['judge', ...others.map(({ name }) => name)]);
  for (const { name } of [...local, ...remote]) {
    if (taken.has(name))
      throw new SluiceError('invalid_config', `Two detectors are named ${name}. Rename the classifier.`);
    taken.add(name);
  }
  return Promise.all([
    ...local.map((own) => createOnnxClassifierDetector({ settings: own, pool })),
    ...remote.map((own) =>
      createRemoteClassifierDetector({
        settings: own,
        key: own.key_variable && readSecret(env, own.key_variable),
      }),
    ),
  ]);
}

/** The judge that the settings name, unless one of `others` takes its place. */
export function configuredJudge(
  { settings, env, fetch }: DetectorParts,
  others: Detector[],
): JudgeDetector | undefined {
  if (!settings.judge || others.some(({ name }) => name === 'judge')) return undefined;
  return createJudgeDetector({
    settings: settings.judge,
    key: readSecret(env, 'SLUICE_JUDGE_KEY'),
    finders: others.filter(({ finds }) => finds),
    fetch,
  });
}
