import type { Span } from '../../text/span.js';
import { stem, wordsOf } from './stems.js';

const NUMBER = /\d+(?:[.,]\d+)*/g;
const URL = /https?:\/\/[^\s<>"')\]]*[^\s<>"')\].,;:!?]/g;
const CITATION = /\[\^?(\d{1,3})\]/g;
/** A capitalised word that does not begin its sentence. */
const NAME = /(?<=[\p{Ll},] )\p{Lu}\p{Ll}{2,}(?![\p{L}\p{M}])/gu;
const LIST_MARKER = /^[ \t]*\d+[.)](?= )/gm;
const NUMBER_WORDS = 'zero one two three four five six seven eight nine ten eleven twelve'.split(' ');

export interface MissingDetail extends Span {
  type: 'number' | 'name' | 'citation';
}

const valueOfNumber = (written: string): string =>
  withPlainNumbers(written)
    .replace(/\.0+$/, '')
    .replace(/^0+(?=\d)/, '');

/** The text with its links, citation marks and list numbers blanked out. Offsets stay as they were. */
export function withoutReferences(answer: string): string {
  return [URL, CITATION, LIST_MARKER].reduce(
    (text, pattern) => text.replace(pattern, (part) => ' '.repeat(part.length)),
    answer,
  );
}

export function withPlainNumbers(text: string): string {
  return text.replace(/(?<=\d),(?=\d{3})/g, '');
}

/** The numbers, names, links and citations of an answer that neither its sources nor its prompt have. */
export function missingDetails(answer: string, sources: string[], prompt: string): MissingDetail[] {
  const known = [...sources, prompt].join('\n');
  const words = wordsOf(known);
  const stems = new Set(words.map(stem));
  const spelled = words.map((word) => String(NUMBER_WORDS.indexOf(word.toLowerCase())));
  const numbers = new Set((known.match(NUMBER) ?? []).map(valueOfNumber).concat(spelled));
  const references = new Set([...(known.match(URL) ?? []), ...(known.match(CITATION) ?? [])]);

  const find = (
    text: string,
    pattern: RegExp,
    type: MissingDetail['type'],
    isKnown: (match: RegExpExecArray) => boolean,
  ): MissingDetail[] =>
    Array.from(text.matchAll(pattern))
      .filter((match) => !isKnown(match))
      .map(({ index, 0: value }) => ({ type, start: index, end: index + value.length }));
  const prose = withoutReferences(answer);
  return [
    ...find(answer, URL, 'citation', ([link]) => references.has(link)),
    ...find(
      answer,
      CITATION,
      'citation',
      ([mark, number]) => Number(number) <= sources.length || references.has(mark),
    ),
    ...find(prose, NUMBER, 'number', ([number]) => numbers.has(valueOfNumber(number))),
    ...find(prose, NAME, 'name', ([name]) => stems.has(stem(name))),
  ];
}
