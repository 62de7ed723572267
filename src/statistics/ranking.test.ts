import { expect, it } from 'vitest';
import { auprc, calibrationError } from './ranking.js';

const scored = (labels, scores) =>
  labels.map((label, index) => ({ positive: label === 1, score: scores[index] }));

it('gives the average precision, inside its interval', () => {
  const { value, low, high } = auprc(scored([0, 0, 1, 1], [0.1, 0.4, 0.35, 0.8]));
  expect(value).toBeCloseTo(5 / 6);
  expect(low <= value && value <= high).toBe(true);
});

it('gives tied scores the base rate, whatever their order', () => {
  expect(auprc(scored([1, 0, 0, 0], [0.5, 0.5, 0.5, 0.5])).value).toBe(0.25);
});

it('gives nothing for one class alone', () => {
  expect([auprc(scored([1], [1])), auprc(scored([0], [1]))]).toEqual([null, null]);
});

it('measures how far scores are from the rates that they claim', () => {
  expect(calibrationError(scored([1, 0, 0, 0], [0.25, 0.25, 0.25, 0.25]))).toBe(0);
  expect(calibrationError(scored([1, 0], [0.9, 0.9]))).toBeCloseTo(0.4);
});
