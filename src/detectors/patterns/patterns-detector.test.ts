import { expect, it } from 'vitest';
import { foundBy } from '../../../test/support/run-detector.js';
import { settingsSchema } from '../../policy/policy-schema.js';
import { checkPattern } from './check-pattern.js';
import { createPatternsDetector } from './patterns-detector.js';

it('finds a pattern through disguises, at its place in the text as sent', async () => {
  const policy = settingsSchema.parse({ patterns: [{ name: 'ticket', regex: '(?i)tk-\\d+' }] });
  expect(await foundBy(createPatternsDetector(), '🎉 TK-1\u200b2, tk-3', { policy })).toEqual([
    'ticket:TK-1\u200b2',
    'ticket:tk-3',
  ]);
});

it('says what is wrong with a pattern', () => {
  expect(checkPattern('(a+)+$')).toBeNull();
  expect(checkPattern('a*')).toMatch(/empty/);
  expect(checkPattern('a(?=b)')).toMatch(/look-around/);
  expect(checkPattern('(a')).toMatch(/missing closing/);
});
