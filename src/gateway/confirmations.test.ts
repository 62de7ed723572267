import { expect, it } from 'vitest';
import { createConfirmations } from './confirmations.js';

const calls = [{ name: 'pay', input: '{"amount":5}', wire: { id: 'call_0' } }];
const key = Buffer.alloc(32, 1);
const token = createConfirmations({ key, clock: () => 0 }).seal(calls, 'request');

it('opens on any replica that has the key', () => {
  expect(createConfirmations({ key, clock: () => 1000 }).open(token, 'request')).toEqual(calls);
});

it('refuses a token that was changed, signed with another key, or kept too long', () => {
  const { open } = createConfirmations({ key, clock: () => 0 });
  const [payload, signature] = token.split('.');
  const changed = Buffer.from(Buffer.from(payload, 'base64url').toString().replace('5', '9')).toString(
    'base64url',
  );
  for (const wrong of [`${changed}.${signature}`, payload, ''])
    expect(() => open(wrong, 'request')).toThrow('not issued');
  expect(() => createConfirmations({ key: Buffer.alloc(32, 2) }).open(token, 'request')).toThrow(
    'not issued',
  );
  expect(() => createConfirmations({ key }).open(token, 'request')).toThrow('expired');
});
