import type { PolicySettings } from '../policy/policy-schema.js';
import { blankEscapes } from '../text/blank-escapes.js';
import { foldCharacters } from '../text/fold-characters.js';
import { unchanged } from '../text/rewrite.js';
import { compileTerms } from './blocked-terms/compile-terms.js';
import { letterAt } from './blocked-terms/letters.js';
import { findPatterns } from './patterns/patterns-detector.js';
import { OPEN_ASSIGNMENT } from './secrets/assigned-secrets.js';
import { LONGEST_KEY_ENDING, privateKeyBlocks } from './secrets/private-keys.js';

const SPACE = /[ \t\n\r]/;
/** Longer than any card, account or phone number with its separators. */
const LONGEST_NUMBER = 64;
/** Tokens that can be groups of one number: those with a digit, an IBAN's bank code, a dash, an extension. */
const NUMBER_GROUPS =
  /(?:(?:[+(]?[A-Za-z]{0,5}-?\d\S*|(?<![A-Za-z])[A-Z]{2}) {1,2})(?:(?:\S*\d\S*|[A-Z]{4}|-|ext\.?) {1,2})*$/;
const LONGEST_ASSIGNMENT = 400;
const OPEN_KEY_HEADER = /-----BEGIN [A-Z\d ]{0,40}$/;
const WRAPPED_LINE = /^[\w+/]{60,76}\r?\n$/;
/** A pattern can match white space only through one of these. */
const CAN_MATCH_SPACE = /\s|(?<!\\)(?:\\\\)*\.|\[[\^:]|\\[sWDPpCQxtnrf0-7]/;
const CAN_MATCH_UNSPACED = /\\S|[^ -~]/;
/** RE2 cannot say whether a match has begun, so a pattern that spans words holds this much back. */
const LONGEST_PATTERN_MATCH = 256;

/** The last token can still become anything. A script without spaces has tokens of one character. */
function lastTokenStart(text: string): number {
  let start = text.length;
  while (start > 0 && !SPACE.test(text.charAt(start - 1))) {
    start--;
    if (letterAt(text, start).kind === 'unspaced') break;
  }
  return start;
}

function matchFrom(text: string, pattern: RegExp, reach: number): number {
  const from = Math.max(0, text.length - reach);
  const offset = text.slice(from).search(pattern);
  return offset < 0 ? text.length : from + offset;
}

function openKeyFrom(text: string): number {
  const block = privateKeyBlocks(text).at(-1);
  const isOpen = block && !block.isClosed && text.slice(block.end).trim().length < LONGEST_KEY_ENDING;
  return isOpen ? block.start : matchFrom(text, OPEN_KEY_HEADER, LONGEST_KEY_ENDING);
}

function wrappedBase64From(text: string): number {
  let start = text.length;
  while (text[start - 1] === '\n') {
    const lineEnd = text[start - 2] === '\r' ? start - 2 : start - 1;
    let lineStart = lineEnd;
    while (/[\w+/]/.test(text.charAt(lineStart - 1))) lineStart--;
    if (!WRAPPED_LINE.test(text.slice(lineStart, start))) break;
    start = lineStart;
  }
  return start;
}

function openPatternFrom(text: string, patterns: PolicySettings['patterns']): number {
  if (patterns.length === 0) return text.length;
  const spansWords = patterns.some(({ regex }) => CAN_MATCH_SPACE.test(regex));
  const cutsToken =
    !SPACE.test(text.charAt(text.length - 1)) && patterns.some(({ regex }) => CAN_MATCH_UNSPACED.test(regex));
  if (!spansWords && !cutsToken) return text.length;
  const from = Math.max(0, text.length - LONGEST_PATTERN_MATCH);
  return findPatterns(text, patterns).reduce(
    (first, { start, end }) => (end > from ? Math.min(first, start) : first),
    from,
  );
}

/**
 * The offset from which more text could still change what the rule detectors find in an answer. Findings that start
 * before it are final, so a stream may release up to there. In plain prose it is the start of the last word.
 */
export function unsettledFrom(text: string, policy: PolicySettings): number {
  const tokenStart = lastTokenStart(text);
  const settled = foldCharacters(unchanged(text.slice(0, tokenStart)));
  const blanked = blankEscapes(settled.text);
  const terms = [policy.blocked_terms, policy.brand.competitors].filter((list) => list.length > 0);
  const from = Math.min(
    ...terms.map((list) => compileTerms(list).unfinishedFrom(settled.text)),
    matchFrom(blanked, NUMBER_GROUPS, LONGEST_NUMBER),
    matchFrom(blanked, OPEN_ASSIGNMENT, LONGEST_ASSIGNMENT),
    openKeyFrom(blanked),
    wrappedBase64From(settled.text),
    openPatternFrom(settled.text, policy.patterns),
  );
  if (from >= settled.text.length) return tokenStart;
  // What began in the middle of a token may take the whole token with it, as an e-mail address or base64 does.
  return lastTokenStart(text.slice(0, settled.toOriginal({ start: from, end: from + 1 }).start));
}
