import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { z } from 'zod';
import { SluiceError } from '../../errors.js';
import { loadTokenizer, type Tokenizer } from '../../inference/wordpiece.js';

export function shippedModel(name: string): string {
  return fileURLToPath(new URL(`../../../models/${name}`, import.meta.url));
}

export function readManifest<T>(folder: string, schema: z.ZodType<T>): T {
  const path = join(folder, 'manifest.json');
  try {
    return schema.parse(JSON.parse(readFileSync(path, 'utf8')));
  } catch (cause) {
    throw new SluiceError('model_broken', `${path} is missing or is not a model's manifest.`, { cause });
  }
}

/** Models that stand side by side share one vocabulary. */
export function tokenizerBeside(folder: string): Promise<Tokenizer> {
  return loadTokenizer(join(folder, '..', 'vocab.txt'));
}
