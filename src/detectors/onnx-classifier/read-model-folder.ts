import { createHash } from 'node:crypto';
import { createReadStream, existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { z } from 'zod';
import { SluiceError } from '../../errors.js';
import { readTextFile } from '../../files/read-text-file.js';
import type { OnnxClassifierSettings } from './onnx-classifier-settings.js';

const USUAL_FILES = ['model.onnx', 'onnx/model.onnx'];
const USUAL_WINDOW_TOKENS = 512;
const VERSION_DIGITS = 12;
/** RoBERTa and its kin count positions from 2. */
const RESERVED_POSITIONS = 2;

const configSchema = z.object({
  // Transformers leaves the labels out where they are its two default ones.
  id2label: z.record(z.string().regex(/^\d+$/), z.string()).default({ 0: 'LABEL_0', 1: 'LABEL_1' }),
  problem_type: z.string().nullish(),
  max_position_embeddings: z.int().positive().optional(),
});
const tokenizerConfigSchema = z.looseObject({ model_max_length: z.number().positive().optional() });

export interface ModelFolder {
  modelPath: string;
  version: string;
  /** The category of each of the model's outputs, where its label is mapped. */
  categories: (string | undefined)[];
  activation: 'softmax' | 'sigmoid';
  windowTokens: number;
  tokenizerJson: object;
  tokenizerConfig: object;
}

async function readJson<Schema extends z.ZodType>(path: string, schema: Schema): Promise<z.output<Schema>> {
  const text = await readTextFile(path);
  try {
    return schema.parse(JSON.parse(text));
  } catch (cause) {
    throw new SluiceError('invalid_config', `${path} is not the JSON that Transformers saves.`, { cause });
  }
}

function findModel({ folder, file }: OnnxClassifierSettings): string {
  const names = file ? [file] : USUAL_FILES;
  const path = names.map((name) => resolve(folder, name)).find((candidate) => existsSync(candidate));
  if (!path) throw new SluiceError('invalid_config', `${folder} has no ${names.join(' or ')}.`);
  return path;
}

function categoriesOf(labels: string[], settings: OnnxClassifierSettings): ModelFolder['categories'] {
  const categories: ModelFolder['categories'] = labels.map(() => undefined);
  for (const [label, category] of Object.entries(settings.labels)) {
    const index = labels.findIndex((known) => known.toLowerCase() === label.toLowerCase());
    if (index < 0) {
      throw new SluiceError(
        'invalid_config',
        `${settings.name} has no label ${label}. It has ${labels.join(', ')}.`,
      );
    }
    categories[index] = category;
  }
  return categories;
}

async function digestOf(modelPath: string, description: unknown): Promise<string> {
  const digest = createHash('sha256').update(JSON.stringify(description));
  for await (const chunk of createReadStream(modelPath)) digest.update(chunk);
  return digest.digest('hex').slice(0, VERSION_DIGITS);
}

/** Reads a Hugging Face text classifier's folder. Throws with the file or label at fault. */
export async function readModelFolder(settings: OnnxClassifierSettings): Promise<ModelFolder> {
  const modelPath = findModel(settings);
  const config = await readJson(resolve(settings.folder, 'config.json'), configSchema);
  const tokenizerConfigPath = resolve(settings.folder, 'tokenizer_config.json');
  const tokenizerConfig = existsSync(tokenizerConfigPath)
    ? await readJson(tokenizerConfigPath, tokenizerConfigSchema)
    : {};
  const labels = Object.values(config.id2label);
  const areIndependent = labels.length === 1 || config.problem_type === 'multi_label_classification';
  const tokenLimit = Math.min(
    USUAL_WINDOW_TOKENS,
    tokenizerConfig.model_max_length ?? Number.POSITIVE_INFINITY,
    (config.max_position_embeddings ?? Number.POSITIVE_INFINITY) - RESERVED_POSITIONS,
  );
  const description = {
    categories: categoriesOf(labels, settings),
    activation: settings.activation ?? (areIndependent ? 'sigmoid' : 'softmax'),
    windowTokens: settings.window_tokens ?? tokenLimit,
    tokenizerJson: await readJson(resolve(settings.folder, 'tokenizer.json'), z.looseObject({})),
    tokenizerConfig,
  };
  return { ...description, modelPath, version: await digestOf(modelPath, description) };
}
