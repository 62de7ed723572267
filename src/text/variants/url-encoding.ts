import { unescape as decodePercents } from 'node:querystring';
import { type Edit, findEdits } from '../rewrite.js';

const TOKEN = /[\w%](?:[\w%+.~:/?=&@,!-]*[\w%])?/g;
/** No encoder escapes a letter or a digit. `%4d` and `%6f` are left out, as they are also format strings. */
const NEEDLESS_ESCAPE = /%(?![4-7][df])(?:3\d|[46][1-9a-fA-F]|[57][\daA])(?=[%a-zA-Z])|[a-zA-Z]%[4-7][\dA-F]/;
const WHOLLY_ESCAPED = /^(?:%[\da-f]{2}){4}/i;
const ESCAPED_SPACE = /%(?:25)?20/;
const WORDS_IN_SENTENCE = 4;

function isDisguise(token: string): boolean {
  if (!token.includes('%')) return false;
  if (NEEDLESS_ESCAPE.test(token) || WHOLLY_ESCAPED.test(token)) return true;
  const words = token.split(ESCAPED_SPACE, WORDS_IN_SENTENCE).length;
  return words >= (token.includes('/') ? WORDS_IN_SENTENCE : 2);
}

/** Percent-encoding that hides words, applied once or twice. An ordinary link is left alone. */
export function readUrlEncoding(text: string): Edit[] {
  if (!/%[\da-f]{2}/i.test(text)) return [];
  return findEdits(text, TOKEN, (token) => {
    const once = token.replace(/%25(?=[\da-f]{2})/gi, '%');
    return isDisguise(once) ? decodePercents(once.replaceAll('+', ' ')) : token;
  });
}
