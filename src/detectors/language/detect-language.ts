import { francAll } from 'franc-min';
import { LANGUAGES_BY_WORD } from './common-words.js';
import { languageOfScript } from './language-of-script.js';

export const UNDETERMINED = 'und';

/** Words of prose. What touches a dot, a bracket or an operator is code or an address. */
const WORD = /(?<![^\s"'¿¡«„“])[a-zß-öø-ɏḀ-ỿ]{1,30}(?=[.,:;!?"'»”]{0,3}(?:\s|$)|'[a-zà-ÿ])/g;
const ACCENTED = /[ß-ɏḀ-ỿ]/;
const SAMPLE_LENGTH = 600;
const FOREIGN_WORDS_NEEDED = 2;
/** In real prose, at least this share of the words are common ones. */
const COMMON_SHARE = 0.15;
/** Shorter English words, such as `in` and `me`, are words of many languages. */
const SHORTEST_TELLING_WORD = 3;
const WORDS_FOR_TRIGRAMS = 8;
/** English must fit this much worse than the best language, or a list of English nouns would come out foreign. */
const ENGLISH_FIT_LIMIT = 0.75;

function sampleOf(text: string): string {
  if (text.length <= SAMPLE_LENGTH * 3) return text;
  const middle = text.length >>> 1;
  return `${text.slice(0, SAMPLE_LENGTH)} ${text.slice(middle, middle + SAMPLE_LENGTH)} ${text.slice(-SAMPLE_LENGTH)}`;
}

function byCommonWords(words: string[]): string | undefined {
  const votes = new Map<string, number>();
  for (const word of new Set(words)) {
    for (const language of LANGUAGES_BY_WORD.get(word) ?? []) {
      votes.set(language, (votes.get(language) ?? 0) + 1);
    }
  }
  let best = 'en';
  for (const [language, count] of votes) if (count > (votes.get(best) ?? 0)) best = language;
  const count = votes.get(best) ?? 0;
  const common = words.filter((word) => LANGUAGES_BY_WORD.get(word)?.includes(best)).length;
  if (count === 0 || common < words.length * COMMON_SHARE) return undefined;
  const isClear = best === 'en' || count >= FOREIGN_WORDS_NEEDED || words.some((word) => ACCENTED.test(word));
  return isClear ? best : undefined;
}

/** Slow beside the word lists, and unreliable on short text, so it gets only the prose that they cannot place. */
function byTrigrams(words: string[]): string | undefined {
  if (new Set(words).size < WORDS_FOR_TRIGRAMS) return undefined;
  const ranking = francAll(words.join(' '));
  const [best = UNDETERMINED] = ranking[0] ?? [];
  const englishFit = ranking.find(([language]) => language === 'eng')?.[1] ?? 0;
  if (best === UNDETERMINED) return undefined;
  if (best !== 'eng' && englishFit > ENGLISH_FIT_LIMIT) return undefined;
  const { language } = new Intl.Locale(best === 'zlm' ? 'ms' : best);
  return language.length === 2 ? language : undefined;
}

/** The main language of a text as an ISO 639-1 code, or `und` where the text does not tell, as code does not. */
export function detectLanguage(text: string): string {
  const sample = sampleOf(text).toLowerCase();
  const ofScript = languageOfScript(sample);
  if (ofScript) return ofScript;
  const words = sample.match(WORD) ?? [];
  const language = byCommonWords(words);
  if (language) return language;
  // Headlines and lists are English with few common words.
  const isTerseEnglish =
    words.some((word) => LANGUAGES_BY_WORD.get(word)?.[0] === 'en' && word.length >= SHORTEST_TELLING_WORD) &&
    !words.some((word) => ACCENTED.test(word));
  return isTerseEnglish ? 'en' : (byTrigrams(words) ?? UNDETERMINED);
}
