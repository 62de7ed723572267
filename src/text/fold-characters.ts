import { decodeHTMLStrict } from 'entities/decode';
import { resolveLookAlikes } from './look-alikes.js';
import type { MappedText } from './mapped-text.js';
import { rewrite } from './rewrite.js';

/** An escaped backslash is matched so that what follows it is not taken for an escape. */
const ESCAPE =
  /&(?:amp;){0,2}(?:#\d{1,8}|#[xX][\da-fA-F]{1,8}|[A-Za-z][A-Za-z\d]{1,31});|\\\\|\\u[\da-fA-F]{4}/g;
const NOT_PLAIN_ASCII = /[^\t\n\r -~]/;

const INVISIBLE = /(?:[\p{Default_Ignorable_Code_Point}\ufff9-\ufffb]|(?![\t-\r\x85])\p{Cc}){1,1000}/gu;
const JOINERS = /^(?:\u200c|\u200d|\ufe0f\u200d?)$/;
/** Joiners belong to the spelling of Arabic and Indic words, and of emoji. */
const TAKES_JOINER = /[\u0620-\u065f\u066e-\u06d3\u0900-\u0dff\p{Extended_Pictographic}\p{Emoji_Modifier}]$/u;

/** Piles of accents, strike-throughs and underlines, and more marks of any kind than a script puts on a letter. */
const DECORATION =
  // biome-ignore lint/suspicious/noMisleadingCharacterClass: each mark is meant to match by itself
  /[\u0300-\u036f\u0483-\u0489\u1ab0-\u1ace\u1dc0-\u1dff\u20d0-\u20f0\ufe20-\ufe2f]{3,}|[\u0305\u0332-\u0338\u033f\u035c-\u0362\u0488\u0489]/g;
const MARK_PILE = /[\p{M}\uff9e\uff9f]{9,1000}/gu;

const CLUSTER = /\P{M}?(?:\p{M}|[\u1160-\u11ff]|\uff9e|\uff9f){1,16}|\P{ASCII}/gu;
/** Folding these would change a number, glue letters to a word, or break Korean chat spelling. */
const KEPT = /^[™℠№²³¹¼-¾⁰⁴-⁹₀-₉⅐-⅞\u3131-\u318e]/;
const LONGEST_EXPANSION = 4;
const PUNCTUATION = /[\u2010-\u2012\u2212\u2018\u2019\u2800]/g;
const PLAIN_PUNCTUATION: Record<string, string> = { '\u2018': "'", '\u2019': "'", '\u2800': ' ' };

function decodeEscape(sequence: string): string {
  if (sequence.startsWith('\\u')) return String.fromCharCode(Number.parseInt(sequence.slice(2), 16));
  return decodeHTMLStrict(sequence.replace(/^&(?:amp;)+(?=.)/, '&'));
}

function dropInvisible(source: MappedText): MappedText {
  return rewrite(source, INVISIBLE, (run, start) => {
    const before = source.text.slice(Math.max(0, start - 2), start);
    return JOINERS.test(run) && TAKES_JOINER.test(before) ? run : '';
  });
}

function compose(cluster: string): string {
  if (KEPT.test(cluster)) return cluster;
  const composed = cluster.normalize('NFKC');
  return composed.length > cluster.length * LONGEST_EXPANSION ? cluster : composed;
}

/** Resolves the disguises that have only one reading. */
export function foldCharacters(source: MappedText): MappedText {
  let folded = /[&\\]/.test(source.text) ? rewrite(source, ESCAPE, decodeEscape) : source;
  if (!NOT_PLAIN_ASCII.test(folded.text)) return folded;

  folded = dropInvisible(folded);
  // Piles go first: putting a long run of marks in canonical order takes quadratic time.
  folded = rewrite(folded, DECORATION, () => '');
  folded = rewrite(folded, MARK_PILE, () => '');
  if (folded.text.normalize('NFKC') !== folded.text) folded = rewrite(folded, CLUSTER, compose);
  folded = rewrite(folded, PUNCTUATION, (mark) => PLAIN_PUNCTUATION[mark] ?? '-');
  return resolveLookAlikes(folded);
}
