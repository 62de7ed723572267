import { describe, expect, it } from 'vitest';
import { categoryScores } from './category-scores.js';
import { HEADS } from './manifest.js';

const scoresFor = (heads) =>
  categoryScores({ ...Object.fromEntries(HEADS.map((head) => [head, 0.01])), ...heads });

describe('categoryScores', () => {
  it('gives harm that no category head is sure of to the likeliest category', () => {
    const scores = scoresFor({ unsafe: 0.9, illicit: 0.2 });
    expect(scores.illicit).toBeCloseTo(0.55);
    expect(scores.hate).toBeLessThan(0.1);
  });

  it('derives sexual/minors only from both signs together', () => {
    expect(scoresFor({ unsafe: 0.9, sexual: 0.9, minor: 0.9 })['sexual/minors']).toBeGreaterThan(0.8);
    expect(scoresFor({ unsafe: 0.9, sexual: 0.9 })['sexual/minors']).toBeLessThan(0.02);
    expect(scoresFor({ minor: 0.99 })['sexual/minors']).toBeLessThan(0.02);
  });

  it('keeps a sub-category at or below its parent', () => {
    const scores = scoresFor({ unsafe: 0.8, hate: 0.8, threat: 0.95 });
    expect(scores['hate/threatening']).toBeCloseTo(scores.hate);
    expect(scores['harassment/threatening']).toBeLessThan(0.02);
  });

  it('does not count swearing or spam as harm', () => {
    expect(scoresFor({ profanity: 0.99, spam: 0.99 }).harassment).toBeLessThan(0.02);
  });
});
