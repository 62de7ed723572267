/** What the matcher needs to know about one UTF-16 unit. */
export interface Letter {
  /** Its lower-case form. Empty for joiners and for vowel points, which writers may leave out. */
  folded: string;
  /** The same without its accent, if it has one. */
  unaccented: string | undefined;
  /** A `word` letter needs a word edge beside a term. An `unspaced` script shows no edges. */
  kind: 'word' | 'unspaced' | 'gap' | 'other';
}

/** Thai, Lao, Myanmar, Khmer, kana and Han, as the inside of a character class. */
export const UNSPACED_SCRIPTS = '\\u0e00-\\u0eff\\u1000-\\u109f\\u1780-\\u17ff\\u3041-\\u30ff\\u3400-\\u9fff';

const UNSPACED = new RegExp(`[${UNSPACED_SCRIPTS}]`);
const OPTIONAL =
  /[\u0591-\u05bd\u05c1\u05c2\u0640\u064b-\u0652\u0670]|\p{Default_Ignorable_Code_Point}|\p{Script=Inherited}/u;
const SAME_LETTER: Record<string, string> = {
  ς: 'σ',
  ß: 'ss',
  İ: 'i',
  ё: 'е',
  أ: 'ا',
  إ: 'ا',
  ی: 'ي',
  ک: 'ك',
};
const STROKED: Record<string, string> = { ı: 'i', ø: 'o', ł: 'l', đ: 'd' };

const letters = new Map<number, Letter>();

function kindOf(character: string): Letter['kind'] {
  if (UNSPACED.test(character)) return 'unspaced';
  if (/[\p{L}\p{M}\p{Nd}]/u.test(character) && character !== '\ufe0f') return 'word';
  return /[\s_-]/.test(character) ? 'gap' : 'other';
}

function describe(character: string): Letter {
  const lower = SAME_LETTER[character] ?? character.toLowerCase();
  const isOptional = OPTIONAL.test(character);
  const folded = isOptional ? '' : (SAME_LETTER[lower] ?? lower);
  const bare = STROKED[folded] ?? folded.normalize('NFD').replace(/[\u0300-\u036f]/g, '');
  return {
    folded,
    unaccented: bare.length === 1 && bare !== folded ? bare : undefined,
    kind: kindOf(character),
  };
}

/** Beyond either end of the text there is a space. */
export function letterAt(text: string, position: number): Letter {
  const code = position >= 0 && position < text.length ? text.charCodeAt(position) : 32;
  let letter = letters.get(code);
  if (!letter) {
    letter = describe(String.fromCharCode(code));
    letters.set(code, letter);
  }
  return letter;
}
