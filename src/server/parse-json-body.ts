import { MAX_NESTING, nestsTooDeep } from '../documents/nesting.js';
import { SluiceError } from '../errors.js';

const utf8 = new TextDecoder('utf-8', { fatal: true });

function decode(bytes: Uint8Array): string {
  try {
    return utf8.decode(bytes);
  } catch {
    throw new SluiceError('invalid_encoding', 'The body is not valid UTF-8.');
  }
}

function parse(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    // The parser's own message quotes the body, so only the position is passed on.
    const position = /at position (\d+)/.exec(String(error))?.[1];
    const where = position ? ` (at character ${position})` : '';
    throw new SluiceError('invalid_json', `The body is not valid JSON${where}.`);
  }
}

/** An empty body is no body, since many clients label even that as JSON. */
export function parseJsonBody(bytes: Uint8Array): unknown {
  if (bytes.length === 0) return undefined;
  const body = parse(decode(bytes));
  if (nestsTooDeep(body)) {
    throw new SluiceError('nesting_too_deep', `The body nests deeper than ${MAX_NESTING} levels.`);
  }
  return body;
}
