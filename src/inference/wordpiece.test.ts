import fc from 'fast-check';
import { expect, it } from 'vitest';
import { loadTokenizer } from './wordpiece.js';

const { tokenize, idOf } = await loadTokenizer('models/vocab.txt');

it('splits words into pieces, and keeps offsets through accents and emoji', () => {
  const text = '🎉 Naïve tokenizers, 早!';
  const { ids, starts, ends } = tokenize(text);
  expect(starts.map((start, index) => text.slice(start, ends[index]))).toEqual([
    '🎉',
    'Naïve',
    'token',
    'izer',
    's',
    ',',
    '早',
    '!',
  ]);
  expect(ids.slice(0, 4)).toEqual(['[UNK]', 'naive', 'token', '##izer'].map(idOf));
});

it('gives any text ordered offsets within it, and no control token', () => {
  const control = ['[CLS]', '[SEP]', '[PAD]', '[MASK]'];
  const texts = fc.array(
    fc.oneof(fc.string({ unit: 'binary' }), fc.string(), fc.constantFrom(...control, '\ud800')),
  );
  fc.assert(
    fc.property(texts, (parts) => {
      const text = parts.join('');
      const { ids, starts, ends } = tokenize(text);
      expect(ids.filter((id) => control.map(idOf).includes(id))).toEqual([]);
      expect(
        starts.every(
          (start, index) =>
            start >= (starts[index - 1] ?? 0) && start < ends[index] && ends[index] <= text.length,
        ),
      ).toBe(true);
    }),
    { seed: 1 },
  );
});
