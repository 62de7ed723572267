import { SluiceError } from '../errors.js';

const DUPLICATE = /^(23505|SQLITE_CONSTRAINT_(PRIMARYKEY|UNIQUE))$/;
const FULL = /^(53100|SQLITE_FULL|ENOSPC)$/;
/** PostgreSQL's classes for connections, logins, deadlocks, resources and shutdown, and their likes. */
const UNAVAILABLE =
  /^(08|28|3D|40|53|55P03|57|58|25006|25P03|E[A-Z_]+$|SQLITE_(BUSY|IOERR|CANTOPEN|READONLY|NOTADB|CORRUPT))/;
const NUL_IN_TEXT = '22021';

/** Turns what a driver threw into an error that callers can act on. A fault in the query stays as it is. */
export function toStoreError(error: unknown): unknown {
  if (error instanceof SluiceError) return error;
  const { code } = error as { code?: string };
  const options = { cause: error };
  if (code && DUPLICATE.test(code)) return new SluiceError('conflict', 'That exists already.', options);
  if (code === NUL_IN_TEXT)
    return new SluiceError('invalid_request', 'A value holds a NUL character.', options);
  if (code && FULL.test(code))
    return new SluiceError('store_unavailable', "The store's disk is full.", options);
  if (code && !UNAVAILABLE.test(code)) return error;
  return new SluiceError('store_unavailable', `The store is unavailable (${code ?? 'no answer'}).`, options);
}
