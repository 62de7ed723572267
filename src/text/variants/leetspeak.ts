import { type Edit, findEdits } from '../rewrite.js';

/** The letters that each sign can stand for, the likeliest first. */
export const LEET_LETTERS: Readonly<Record<string, string>> = {
  '0': 'o',
  '1': 'il',
  '3': 'e',
  '4': 'a',
  '5': 's',
  '7': 't',
  '8': 'b',
  '9': 'g',
  '@': 'a',
  $: 's',
  '!': 'i',
  '|': 'li',
};

const MAY_HOLD_LEET = /[a-z][013457@$!]{1,2}[a-z]|[a-z]\$\$|[a-z][03]\b/i;
/** Standing alone: a part of a path, an address, a call or a longer identifier is code. */
const WORD = /(?<![^\s"'(*])[a-z013457@$][a-z013457@$!]{0,22}[a-z013457$](?=[.,:;!?"')*]{0,3}(?:\s|$))/gi;
const ONE_CASE = /^.[^A-Z]*$|^[^a-z]*$/;
const TECHNICAL =
  /^[\da-f]+$|\d{3}|^\$[a-z]+\d*$|^@|^\d+(?:st|nd|rd|th|[ap]m|[kmgt]i?[bgm]?|[mn]?s|px|[dhpx]|min|ml|hz|fps)$|^(?:[a-z]\d+){2}$|4[jk]$|^(?:s3|py3|web3|html5|md5|mp[34]|ipv4|x11|[il]1\dn|a11y|win|utf|sha|ec|gpt|sqlite|python)(?:\d|(?<=\d))|^\d+[hm]\d/i;
const INNER_SIGN = /[a-z][013457@$!]{1,2}[a-z]|[a-z]\$\$/i;
const EDGE_SIGN = /^[0134][a-z]{2,}$|^[a-z]{2,}[03]$/i;
const SHORTEST_CLEAR_WORD = 4;
const EDGE_WORDS_NEEDED = 3;

function spell(word: string): string {
  if (!/[a-z]/i.test(word) || !ONE_CASE.test(word) || TECHNICAL.test(word)) return word;
  const spelled = word
    .replace(/(?<=[aeiou0134])11/gi, 'll')
    .replace(/[\d@$!]/g, (sign) => LEET_LETTERS[sign]?.charAt(0) ?? sign);
  return /[a-z]/.test(word) ? spelled : spelled.toUpperCase();
}

/** Digits and signs used as letters. It takes one clear case, or several likely ones, to read any word so. */
export function readLeetspeak(text: string): Edit[] {
  if (!MAY_HOLD_LEET.test(text)) return [];
  const edits = findEdits(text, WORD, (word) => (/[\d@$!]/.test(word) ? spell(word) : word));
  const words = edits.map(({ start, end }) => text.slice(start, end));
  const isClear = words.some(
    (word) => INNER_SIGN.test(word) && (word.length >= SHORTEST_CLEAR_WORD || word.includes('$')),
  );
  const likely = new Set(words.filter((word) => EDGE_SIGN.test(word) || INNER_SIGN.test(word)));
  return isClear || likely.size >= EDGE_WORDS_NEEDED ? edits : [];
}
