import { resolve } from 'node:path';
import { z } from 'zod';
import { judgeSettingsSchema } from '../detectors/judge/judge-settings.js';
import { knownJailbreaksSettingsSchema } from '../detectors/known-jailbreaks/known-jailbreaks-settings.js';
import { onnxClassifierSettingsSchema } from '../detectors/onnx-classifier/onnx-classifier-settings.js';
import { remoteClassifierSettingsSchema } from '../detectors/remote-classifier/remote-classifier-settings.js';
import { documentOf, readDocument, type WrittenDocument } from '../documents/read-document.js';
import { readTextFile } from '../files/read-text-file.js';
import { inferenceSettingsSchema } from '../inference/inference-settings.js';
import { mediaSettingsSchema } from '../media/media-settings.js';
import { probability } from '../policy/sections/category.js';

/** The part of the configuration that screening needs, with or without a server. */
export const engineSettingsSchema = z.strictObject({
  policy: z.string().min(1).default('default').describe("A preset's name, or the path of a policy file."),
  models: z
    .string()
    .min(1)
    .optional()
    .describe('A folder that training/ wrote, whose classifier and first stage replace the shipped ones.'),
  inference: inferenceSettingsSchema.prefault({}),
  first_stage: z
    .strictObject({
      enabled: z.boolean().default(true),
      sample_share: probability
        .default(0.01)
        .describe('The share of cleared text that the encoder still sees.'),
    })
    .prefault({}),
  known_jailbreaks: knownJailbreaksSettingsSchema.prefault({}),
  judge: judgeSettingsSchema.optional(),
  onnx_classifiers: z.array(onnxClassifierSettingsSchema).default([]),
  remote_classifiers: z.array(remoteClassifierSettingsSchema).default([]),
  media: mediaSettingsSchema.prefault({}),
});

export type EngineSettings = z.output<typeof engineSettingsSchema>;
export type EngineConfig = z.input<typeof engineSettingsSchema>;

export function modelFolder({ models }: EngineSettings, name: string): string | undefined {
  return models && resolve(models, name);
}

/** Takes the path of a YAML or JSON file, or the settings themselves. */
export async function readConfig(config: string | object = {}): Promise<WrittenDocument> {
  if (typeof config !== 'string') return documentOf(config, { name: 'config', code: 'invalid_config' });
  return readDocument(await readTextFile(config), { name: config, code: 'invalid_config' });
}
