import { readFile } from 'node:fs/promises';
import type { DecodeOptions } from './choose-encoding.js';
import { decodeText } from './decode-text.js';
import { unreadableFile } from './unreadable-file.js';

/** Reads a whole text file, however it was saved. Throws `invalid_file` or `invalid_encoding`. */
export async function readTextFile(path: string, options: DecodeOptions = {}): Promise<string> {
  try {
    return decodeText(await readFile(path), { name: path, ...options });
  } catch (error) {
    throw unreadableFile(path, error);
  }
}
