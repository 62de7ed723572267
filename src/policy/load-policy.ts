import { existsSync } from 'node:fs';
import { SluiceError } from '../errors.js';
import { readTextFile } from '../files/read-text-file.js';
import { compilePolicy } from './compile-policy.js';
import type { Policy } from './policy.js';
import { type PolicyDocument, PRESET_NAMES } from './policy-schema.js';

/** Takes a preset's name, the path of a YAML or JSON file, or a policy as an object. */
export async function loadPolicy(source: string | PolicyDocument = 'default'): Promise<Policy> {
  if (typeof source !== 'string') return compilePolicy(source);
  const preset = PRESET_NAMES.find((name) => name === source.toLowerCase());
  if (preset) return compilePolicy({ extends: preset });
  if (!existsSync(source)) {
    const message = `The policy "${source}" is neither a file nor a preset (${PRESET_NAMES.join(', ')}).`;
    throw new SluiceError('invalid_policy', message, { param: 'policy' });
  }
  return compilePolicy(await readTextFile(source), { name: source });
}
