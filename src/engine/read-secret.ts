import { readFileSync } from 'node:fs';
import { SluiceError } from '../errors.js';
import { decodeText } from '../files/decode-text.js';

/** A secret from the variable `name`, or from the file that `<name>_FILE` names. Never from a flag or a setting. */
export function readSecret(env: NodeJS.ProcessEnv, name: string): string | undefined {
  const file = env[`${name}_FILE`];
  if (env[name] || !file) return env[name]?.trim() || undefined;
  try {
    return decodeText(readFileSync(file)).trim();
  } catch (cause) {
    throw new SluiceError('invalid_config', `${name}_FILE names ${file}, which cannot be read.`, { cause });
  }
}
