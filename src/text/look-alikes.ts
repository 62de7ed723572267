import type { MappedText } from './mapped-text.js';
import { rewrite } from './rewrite.js';

function pairs(from: string, to: string): [string, string][] {
  return Array.from(from, (letter, index) => [letter, to.charAt(index)]);
}

const CYRILLIC_TWINS = pairs('аеорсухАВЕКМНОРСТХУ', 'aeopcyxABEKMHOPCTXY');
/** Letters that most fonts draw exactly like a Latin one. */
const IDENTICAL = new Map([
  ...CYRILLIC_TWINS,
  ...pairs('іјѕԁһԛԝӏІЈЅԚԜӀ', 'ijsdhqwlIJSQWI'),
  ...pairs('οΑΒΕΖΗΙΚΜΝΟΡΤΥΧ', 'oABEZHIKMNOPTYX'),
]);
/** Close enough to pass inside a Latin word. */
const TO_LATIN = new Map([
  ...IDENTICAL,
  ...pairs('кмтпгьѵүё', 'kmtnrbvyë'),
  ...pairs('αεικνρτυχηωγϲϳ', 'aeikvptuxnwycj'),
  ...pairs('օսոհց', 'ounhg'),
]);
const TO_CYRILLIC = new Map([
  ...CYRILLIC_TWINS.map(([cyrillic, latin]): [string, string] => [latin, cyrillic]),
  ...pairs('kmu', 'кми'),
]);
const SMALL_CAPITALS = new Map(pairs('ᴀʙᴄᴅᴇꜰɢʜɪᴊᴋʟᴍɴᴏᴘꞯʀꜱᴛᴜᴠᴡʏᴢɑɡ', 'abcdefghijklmnopqrstuvwyzag'));

const STYLED_LETTER = new RegExp(
  `[${[...SMALL_CAPITALS.keys()].join('')}\\u{1f150}-\\u{1f169}\\u{1f170}-\\u{1f189}]`,
  'gu',
);
const FIRST_ENCLOSED_LETTER = 0x1f150;
const ENCLOSED_ALPHABET_STRIDE = 32;
const CAPITAL_A = 65;
const OTHER_ALPHABET = /[\u0370-\u058f]/;
const WORD = /[A-Za-z\u00c0-\u00d6\u00d8-\u00f6\u00f8-\u024f\u0386-\u0556\u0561-\u0587]+/g;
const SHORTEST_WHOLE_DISGUISE = 3;

function plainLetter(styled: string): string {
  const position = ((styled.codePointAt(0) ?? 0) - FIRST_ENCLOSED_LETTER) % ENCLOSED_ALPHABET_STRIDE;
  return SMALL_CAPITALS.get(styled) ?? String.fromCharCode(CAPITAL_A + position);
}

function translate(word: string, table: Map<string, string>): string {
  return Array.from(word, (letter) => table.get(letter) ?? letter).join('');
}

/** A word that mixes alphabets is rewritten in the one that can spell all of it. */
function inOneAlphabet(word: string): string {
  const letters = [...word];
  const latin = letters.filter((letter) => !OTHER_ALPHABET.test(letter));
  if (latin.length === 0) return word;
  const asLatin = translate(word, TO_LATIN);
  const canBeLatin = !OTHER_ALPHABET.test(asLatin);
  const canBeCyrillic = /[а-я]/i.test(word) && latin.every((letter) => TO_CYRILLIC.has(letter));
  if (canBeLatin && (!canBeCyrillic || latin.length * 2 >= letters.length)) return asLatin;
  return canBeCyrillic ? translate(word, TO_CYRILLIC) : word;
}

/** Resolves letters that pose as those of another alphabet. Honest Cyrillic and Greek words stay as they are. */
export function resolveLookAlikes(source: MappedText): MappedText {
  const unstyled = rewrite(source, STYLED_LETTER, plainLetter);
  if (!OTHER_ALPHABET.test(unstyled.text) || !/[a-z]/i.test(unstyled.text)) return unstyled;

  let followsLatin = false;
  return rewrite(unstyled, WORD, (word) => {
    let resolved = OTHER_ALPHABET.test(word) ? inOneAlphabet(word) : word;
    if (followsLatin && word.length >= SHORTEST_WHOLE_DISGUISE && OTHER_ALPHABET.test(resolved)) {
      const asLatin = translate(resolved, IDENTICAL);
      if (!OTHER_ALPHABET.test(asLatin)) resolved = asLatin;
    }
    followsLatin = !OTHER_ALPHABET.test(resolved);
    return resolved;
  });
}
