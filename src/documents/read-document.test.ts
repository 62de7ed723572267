import fc from 'fast-check';
import { expect, it } from 'vitest';
import { compilePolicy } from '../policy/compile-policy.js';
import { readDocument } from './read-document.js';

it('reads any JSON as JSON does', () => {
  fc.assert(
    fc.property(fc.dictionary(fc.string(), fc.jsonValue({ maxDepth: 2 })), (value) => {
      const text = JSON.stringify(value, null, 2);
      expect(JSON.stringify(readDocument(text, { name: 'file', code: 'invalid_file' }).value)).toBe(
        JSON.stringify(JSON.parse(text)),
      );
    }),
    { seed: 1 },
  );
});

it('takes any text as a policy or refuses it as one, and never fails otherwise', () => {
  const pieces = [
    '\n',
    '  ',
    '- ',
    ': ',
    '[',
    ']',
    '{',
    '}',
    '&a ',
    '*a',
    '"',
    'null',
    '0.5',
    'yes',
    '__proto__',
    'constructor',
    'categories',
    'Hate',
    'rules',
    'when',
    'not',
    'regions',
    'surfaces',
    'weights',
    'ACTION',
  ];
  fc.assert(
    fc.property(fc.array(fc.constantFrom(...pieces), { maxLength: 14 }), (parts) => {
      try {
        expect(compilePolicy(parts.join('')).resolve({}).settings.categories).toHaveProperty('hate');
      } catch (error) {
        expect(error.code).toBe('invalid_policy');
      }
    }),
    { seed: 1, numRuns: 500 },
  );
});
