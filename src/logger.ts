import { type DestinationStream, type LevelWithSilent, type Logger, pino } from 'pino';
import { SluiceError } from './errors.js';

export interface LoggableError {
  name: string;
  code?: string;
  message?: string;
  at?: string[];
  cause?: LoggableError;
}

/** What may be logged of an error. Other libraries' messages can quote their input, so only ours are kept. */
export function loggable(error: unknown): LoggableError {
  if (!(error instanceof Error)) return { name: typeof error };
  const frames = error.stack?.slice(error.stack.indexOf(error.message) + error.message.length) ?? '';
  return {
    name: error.name,
    code: 'code' in error ? String(error.code) : undefined,
    message: error instanceof SluiceError ? error.message : undefined,
    at: frames.match(/(?<=^ {4}at ).+/gm) ?? undefined,
    cause: error.cause ? loggable(error.cause) : undefined,
  };
}

/** JSON lines, on standard error unless told otherwise. */
export function createLogger(
  level: LevelWithSilent,
  destination: DestinationStream = process.stderr,
): Logger {
  return pino({ level, serializers: { err: loggable } }, destination);
}
