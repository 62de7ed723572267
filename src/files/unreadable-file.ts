import { SluiceError } from '../errors.js';

const CAUSES: Record<string, string> = {
  ENOENT: 'there is no such file',
  EISDIR: 'it is a folder',
  EACCES: 'permission is denied',
};

/** Says in plain words why the system could not read a file. */
export function unreadableFile(name: string, cause: unknown): SluiceError {
  if (cause instanceof SluiceError) return cause;
  const code = cause instanceof Error && 'code' in cause ? String(cause.code) : 'unknown error';
  return new SluiceError('invalid_file', `Cannot read ${name}: ${CAUSES[code] ?? code}.`, { cause });
}
