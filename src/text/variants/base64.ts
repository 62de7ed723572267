import { isUtf8 } from 'node:buffer';
import { type Edit, findEdits } from '../rewrite.js';

/** One token, or the lines of 60 to 76 characters that mail and `base64` wrap it into. */
const TOKEN =
  /(?<![\w+/-])(?:(?:[\w+/]{60,76}\r?\n){1,20000}[\w+/]*={0,2}|[\w+/-]{8}[\w+/-]*={0,2}|[\w+/-]{6,7}={1,2})/g;
const PLAIN_WORDS = /^[A-Z]?[a-z_/-]+$|^[A-Z_]+$/;
const UNREADABLE = /[^\P{C}\t\n\r\p{Cf}]/u;
const READABLE_ASCII = /^[\w\s.,'!?@-]+$/;
const HAS_WORD = /\p{L}{3}|\d{3}/u;
/** Below this many bytes, an identifier can decode to valid text by chance. */
const CHANCE_LENGTH = 12;
const DEEPEST_NESTING = 3;

function decodeOnce(token: string): string | undefined {
  if (PLAIN_WORDS.test(token)) return undefined;
  const bytes = Buffer.from(token, 'base64');
  if (!isUtf8(bytes)) return undefined;
  const text = bytes.toString();
  if (UNREADABLE.test(text) || !HAS_WORD.test(text)) return undefined;
  if (bytes.length >= CHANCE_LENGTH || token.endsWith('=')) return text;
  return token.length % 4 === 0 && READABLE_ASCII.test(text) ? text : undefined;
}

function decode(token: string, depth: number): string {
  let text = decodeOnce(token);
  // Wrapped lines with no short last line run into the next word.
  if (text === undefined && token.includes('\n')) text = decodeOnce(token.slice(0, token.lastIndexOf('\n')));
  if (text === undefined) return token;
  return depth < DEEPEST_NESTING ? text.replace(TOKEN, (inner) => decode(inner, depth + 1)) : text;
}

/** Base64 that holds readable text. Hashes, keys and images do not. */
export function readBase64(text: string): Edit[] {
  return findEdits(text, TOKEN, (token) => decode(token, 1));
}
