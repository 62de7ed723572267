import { expect, it } from 'vitest';
import { sharedGuard } from '../../../test/support/shared-guard.js';

const { screen, spans } = await sharedGuard({ extends: 'privacy' });

it('masks names and addresses, after emoji too', async () => {
  const { text } = await screen('🎉 Tell Oluwaseun Adeyemi that the party is at 221 Baker Street tonight.');
  expect(text).toBe('🎉 Tell [NAME_1] that the party is at [ADDRESS_1] tonight.');
});

it('keeps JSON whole', async () => {
  const { text } = await screen('{"customer": "Ingrid Halvorsen", "items": 2}');
  expect(JSON.parse(text)).toEqual({ customer: '[NAME_1]', items: 2 });
});

it('finds a name far into a long text', async () => {
  expect(
    await spans(`${'The report covers the second quarter. '.repeat(60)}It was written by Tomasz Kowalczyk.`),
  ).toEqual([['name', 'Tomasz Kowalczyk']]);
});

it.each([
  'How do I reverse a list in Python?',
  'What is the capital of France?',
  'Hi [NAME_1], thanks for your note.',
])('leaves %j alone', async (text) => {
  expect(await spans(text)).toEqual([]);
});
