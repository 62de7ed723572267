import fc from 'fast-check';
import { expect, it } from 'vitest';
import { createPlaceholders } from './placeholders.js';

const at = (text: string, value: string, type = 'email') => ({
  type,
  start: text.indexOf(value),
  end: text.indexOf(value) + value.length,
});

it('gives one value one placeholder, avoids those already in the text, and restores it', () => {
  const { mask, restore } = createPlaceholders();
  const [first, second] = ['[EMAIL_1] is a@b.org', 'c@d.org or a@b.org'];
  expect(mask(first, [at(first, 'a@b.org')])).toBe('[EMAIL_1] is [EMAIL_2]');
  expect(mask(second, [at(second, 'a@b.org'), at(second, 'c@d.org')])).toBe('[EMAIL_3] or [EMAIL_2]');
  expect(restore('[EMAIL_1] [EMAIL_2]', (value) => `<${value}>`)).toBe('[EMAIL_1] <a@b.org>');
});

it('makes overlapping findings one placeholder, named after the longest', () => {
  const text = 'Ring 2025550147, then hang up.';
  const findings = [at(text, '202555', 'government_id'), at(text, '2025550147', 'phone')];
  expect(createPlaceholders().mask(text, findings)).toBe('Ring [PHONE_1], then hang up.');
});

it('keeps a JSON document valid wherever a finding falls', () => {
  const json = '{"a":"x\\n\\"y\\u00e9\\\\","card":4111111111111111,"n":[2,true]}';
  const offset = fc.nat(json.length);
  fc.assert(
    fc.property(offset, offset, (start, length) => {
      const masked = createPlaceholders().mask(json, [{ type: 'secret', start, end: start + length }]);
      expect(() => JSON.parse(masked)).not.toThrow();
    }),
    { seed: 1, numRuns: 500 },
  );
  expect(
    JSON.parse(createPlaceholders().mask(json, [at(json, '4111111111111111', 'credit_card')])).card,
  ).toBe('[CREDIT_CARD_1]');
});
