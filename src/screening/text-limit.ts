import type { ScreenContext } from '../detectors/screen-context.js';
import { SluiceError } from '../errors.js';

/** In UTF-16 units: about 350,000 English words. */
export const MAX_TEXT_LENGTH = 2 * 1024 * 1024;

export function totalLength(texts: readonly string[] = []): number {
  return texts.reduce((sum, text) => sum + text.length, 0);
}

function checkLength(param: string, length: number, counted = ''): void {
  if (length <= MAX_TEXT_LENGTH) return;
  const message = `${param} has ${length} characters${counted}, and the limit is ${MAX_TEXT_LENGTH}. Send it in parts.`;
  throw new SluiceError('too_large', message, { param });
}

/** Text is never cut short, so text that is too long is refused. */
export function checkTextLimit(texts: readonly string[], context: ScreenContext): void {
  checkLength('input', totalLength(texts));
  checkLength('context.prompt', context.prompt?.length ?? 0);
  checkLength('context.sources', totalLength(context.sources));
  // Each input is screened and stored with the whole context.
  const repeated = (texts.length - 1) * ((context.prompt?.length ?? 0) + totalLength(context.sources));
  checkLength('context', repeated, ', counted once for each further input');
}
