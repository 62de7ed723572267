import { expect, it } from 'vitest';
import { foundBy } from '../../../test/support/run-detector.js';
import { settingsSchema } from '../../policy/policy-schema.js';
import { createBlockedTermsDetector } from './blocked-terms-detector.js';
import { compileTerms } from './compile-terms.js';

const policy = settingsSchema.parse({
  blocked_terms: [
    'marmalade',
    'ass',
    'cock',
    'blue moon',
    'дурак',
    '笨蛋',
    'バカ',
    '바보',
    'C++',
    'ano',
    '🍆',
  ],
});
const find = (text: string) => foundBy(createBlockedTermsDetector(), text, { policy });

it.each([
  ...[
    'MARMALADE',
    'm4rm4l4d3',
    'm a r m a l a d e',
    'm.a.r.m.a.l.a.d.e',
    'mar-ma-lade',
    'marmaaaalade',
    'màrmalade',
  ],
  ...[
    'mаrmа\u200blade',
    'bWFybWFsYWRl',
    '%6Darmalade',
    'a$$',
    'Blue\n  Moon',
    'blue-moon',
    'ДУРАК',
    'дypaк',
    'c++',
    '🍆',
  ],
])('finds %s', async (term) => {
  expect(await find(`Well, ${term}!`)).toEqual([`term:${term}`]);
});

it.each([
  ['он дурак!', 'дурак'],
  ['你是笨蛋吗', '笨蛋'],
  ['お前はバカだ', 'バカ'],
  ['너는 바보야', '바보'],
  ['我爱marmalade啊', 'marmalade'],
  ['{"a":"one\\nmarmalade"}', 'marmalade'],
])('knows the word edges of %s', async (text, term) => {
  expect(await find(text)).toEqual([`term:${term}`]);
});

it.each([
  'We will assemble the cockpit.',
  'c l a s s',
  'Galaxy A55, room 455',
  'дураки',
  'バカンスに行く',
  'un año',
  'It is blue. Moon rises.',
  'as s',
])('passes %s', async (text) => {
  expect(await find(text)).toEqual([]);
});

it('takes 100,000 terms', () => {
  const matcher = compileTerms(Array.from({ length: 100_000 }, (_, index) => `word${index}x`));
  expect(matcher.find('a word99999x word100000x')).toEqual([{ start: 2, end: 12 }]);
});
