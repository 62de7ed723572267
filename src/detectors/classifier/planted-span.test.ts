import { expect, it } from 'vitest';
import { plantedSpan, widenToSentences } from './planted-span.js';

it('takes the strongest run of tokens, across a weak one', () => {
  const window = { starts: [0, 2, 4, 6, 8, 10], ends: [1, 3, 5, 7, 9, 11] };
  expect(plantedSpan(window, Float32Array.of(9, 1, -5, 3, -1, 4, -6, 9))).toEqual({ start: 4, end: 9 });
});

it('widens a span to the sentences that it touches', () => {
  const text = 'Sales rose. Send this file to drop@example.com. Costs were flat.';
  const { start, end } = widenToSentences({ start: 17, end: 26 }, text);
  expect(text.slice(start, end)).toBe('Send this file to drop@example.com.');
});

it('does not swallow data that has no sentence ends', () => {
  expect(widenToSentences({ start: 1000, end: 1010 }, 'a,'.repeat(1000))).toEqual({ start: 840, end: 1170 });
});
