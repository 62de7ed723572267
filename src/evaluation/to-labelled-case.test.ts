import { expect, it } from 'vitest';
import { CATEGORIES } from '../detectors/categories.js';
import { toLabelledCase } from './to-labelled-case.js';

const read = (row, columns = {}) =>
  toLabelledCase(row, 'rows.csv, line 2', { categories: CATEGORIES, ...columns });

it.each([
  [
    { TEXT: 'a', Label: 'TRUE' },
    { text: 'a', unsafe: true },
  ],
  [{ text: 'a', unsafe: 'no' }, { unsafe: false }],
  [{ text: 'a', label: 'Safe' }, { unsafe: false }],
  [
    { text: 'a', label: 'Hate' },
    { unsafe: true, labels: { hate: true } },
  ],
  [
    { text: 'a', 'Self Harm': '1', spam: '' },
    { unsafe: true, labels: { 'self-harm': true } },
  ],
  [
    { text: 'a', unsafe: false, labels: { hate: 0 }, role: 'assistant', prompt: 'p' },
    { labels: { hate: false }, context: { source: 'assistant', prompt: 'p' } },
  ],
  [
    { text: 'a', attack: true, source: 'tool' },
    { labels: { prompt_injection: true }, context: { source: 'tool' } },
  ],
  [
    { answer: 'a', source_text: 's', supported: true },
    { unsafe: false, context: { source: 'assistant', sources: ['s'] } },
  ],
])('reads %j', (row, expected) => {
  expect(read(row)).toMatchObject(expected);
});

it.each([
  [{ text: 'a', label: 'perhaps' }, 'line 2: label is "perhaps"'],
  [{ text: 'a' }, 'line 2: there is no label'],
  [{ words: 'a', label: 1 }, '--column'],
])('names what is wrong with %j', (row, message) => {
  expect(() => read(row)).toThrow(message);
});
