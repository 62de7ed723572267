import { hkdfSync, randomBytes } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { SluiceError } from '../errors.js';
import type { Tx } from './store.js';

export const MASTER_KEY_FILE = 'master.key';
const KEY_BYTES = 32;
const MIN_SECRET_LENGTH = 32;
const FINGERPRINT = 'master_key_fingerprint';

export function deriveKey(secret: string, purpose: string): Buffer {
  return Buffer.from(hkdfSync('sha256', secret, 'sluice', purpose, KEY_BYTES));
}

function readSecretFile(file: string): string {
  try {
    return readFileSync(file, 'utf8').trim();
  } catch (cause) {
    throw new SluiceError('invalid_config', `The master key file ${file} cannot be read.`, { cause });
  }
}

function findSecret(dataDir: string, env: NodeJS.ProcessEnv): string | undefined {
  if (env.SLUICE_MASTER_KEY) return env.SLUICE_MASTER_KEY.trim();
  if (env.SLUICE_MASTER_KEY_FILE) return readSecretFile(env.SLUICE_MASTER_KEY_FILE);
  const file = join(dataDir, MASTER_KEY_FILE);
  return existsSync(file) ? readSecretFile(file) : undefined;
}

function makeSecret(dataDir: string): string {
  const secret = randomBytes(KEY_BYTES).toString('base64url');
  const file = join(dataDir, MASTER_KEY_FILE);
  mkdirSync(dataDir, { recursive: true, mode: 0o700 });
  writeFileSync(`${file}.new`, `${secret}\n`, { mode: 0o600, flush: true });
  renameSync(`${file}.new`, file);
  return secret;
}

/** Finds or makes the secret, and holds the store to it. `tx` must hold the start-up lock. */
export async function settleMasterSecret(tx: Tx, dataDir: string, env: NodeJS.ProcessEnv): Promise<string> {
  const stored = await tx
    .selectFrom('store_settings')
    .select('value')
    .where('name', '=', FINGERPRINT)
    .executeTakeFirst();
  const secret = findSecret(dataDir, env) ?? (stored ? undefined : makeSecret(dataDir));
  if (secret !== undefined && secret.length < MIN_SECRET_LENGTH) {
    throw new SluiceError(
      'invalid_config',
      `The master key must have at least ${MIN_SECRET_LENGTH} characters.`,
    );
  }
  const value = secret && deriveKey(secret, 'fingerprint').toString('hex');
  if (!secret || !value || (stored && stored.value !== value)) {
    throw new SluiceError(
      'invalid_config',
      `This store was made with a master key that ${secret ? 'differs from this one' : 'is missing here'}. ` +
        `Set SLUICE_MASTER_KEY or SLUICE_MASTER_KEY_FILE to it. If it was never set, it is ${MASTER_KEY_FILE} ` +
        'in the data folder of the first server.',
    );
  }
  if (!stored) await tx.insertInto('store_settings').values({ name: FINGERPRINT, value }).execute();
  return secret;
}
