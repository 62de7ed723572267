import { expect, it } from 'vitest';
import { createRequestValues } from './request-values.js';

const contains = createRequestValues(['Write to Anna@Example.org', 'or ring 020 7946 0958.']);

it.each([
  ['anna@example.org', true],
  ['+44 (20) 7946-0958', true],
  ['na@example.org', false],
  ['anna@example.com', false],
  ['020 7946 0959', false],
])('%s: %s', (value, expected) => {
  expect(contains(value)).toBe(expected);
});
