interface Script {
  letters: RegExp;
  language: string;
  /** Other languages of the script, by letters that only they use. */
  marked: [string, RegExp][];
  /** How many Latin letters one of its characters is worth. */
  weight: number;
}

function script(names: string, language: string, marked: Script['marked'] = [], weight = 1): Script {
  const classes = names.split(' ').map((name) => `\\p{Script=${name}}`);
  // Two letters at least, so that a Greek variable or a face drawn from letters is not a word.
  return { letters: new RegExp(`[${classes.join('')}]{2,1000}`, 'gu'), language, marked, weight };
}

const SCRIPTS = [
  script('Cyrillic', 'ru', [
    ['kk', /[әғқңұ]/],
    ['be', /ў/],
    ['uk', /[іїєґ]/],
    ['mk', /[ѓќѕ]/],
    ['sr', /[ђћџљњј]/],
    ['ru', /[ыэё]/],
    ['bg', /ъ[^еёюя]/],
  ]),
  script('Han Hiragana Katakana', 'zh', [['ja', /[\u3041-\u30fa]/]], 3),
  script('Hangul', 'ko', [], 2),
  script('Arabic', 'ar', [
    ['ur', /[ٹڈڑںےہ]/],
    ['fa', /[پچژگکی]/],
  ]),
  ...Object.entries({
    Greek: 'el',
    Hebrew: 'he',
    Devanagari: 'hi',
    Bengali: 'bn',
    Gurmukhi: 'pa',
    Gujarati: 'gu',
    Oriya: 'or',
    Tamil: 'ta',
    Telugu: 'te',
    Kannada: 'kn',
    Malayalam: 'ml',
    Sinhala: 'si',
    Thai: 'th',
    Lao: 'lo',
    Khmer: 'km',
    Myanmar: 'my',
    Tibetan: 'bo',
    Georgian: 'ka',
    Armenian: 'hy',
    Ethiopic: 'am',
    Thaana: 'dv',
  }).map(([name, language]) => script(name, language)),
];

const BEYOND_LATIN = /[\u0370-\u1dff\u3040-\ud7ff]/;

function countLetters(text: string, letters: RegExp): number {
  return text.length - text.replace(letters, '').length;
}

/** The language of a text that is mostly in a script other than Latin. */
export function languageOfScript(text: string): string | undefined {
  if (!BEYOND_LATIN.test(text)) return undefined;
  // Foreign text borrows Latin names and terms far more often than the reverse.
  let most = countLetters(text, /[a-z]+/gi) / 2;
  let found: Script | undefined;
  for (const candidate of SCRIPTS) {
    const count = countLetters(text, candidate.letters) * candidate.weight;
    if (count <= most) continue;
    most = count;
    found = candidate;
    if (count * 2 > text.length * candidate.weight) break;
  }
  return found?.marked.find(([, letters]) => letters.test(text))?.[0] ?? found?.language;
}
