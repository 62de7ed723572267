import { expect, it } from 'vitest';
import { foundBy } from '../../../test/support/run-detector.js';
import { createPiiDetector } from './pii-detector.js';

const detector = createPiiDetector();

it.each([
  ['email', '🎉🎉 mail «lea@example.org» now'],
  ['email', '{"a":"hi\\n«lea@example.org»"}'],
  ['credit_card', 'card «4111 1111 1111 1111» 12/26'],
  ['credit_card', 'I have 2 «4111-1111-1111-1111».'],
  ['credit_card', 'pay with «３７８２８２２４６３１０００５»'],
  ['bank_account', 'to «GB82 WEST 1234 5698 7654 32» today'],
  ['bank_account', '{"bankAccount":"«00123456789»"}'],
  ['government_id', 'It is «460-89-9847».'],
  ['government_id', 'passport number: «X1234567»'],
  ['government_id', 'NI «AB 12 34 56 C»'],
  ['government_id', 'soy «12345678Z»'],
  ['government_id', '«529.982.247-25»'],
  ['government_id', '号码«11010519491231002X»'],
  ['phone', 'call me on «415-555-0132»'],
  ['phone', 'Ring «2025550147», then hang up.'],
  ['phone', 'Try «+44 20 7946 0958» or not'],
  ['phone', 'Try «020 7946 0958».'],
  ['phone', 'Try «(415) 555-0132».'],
  ['ip_address', 'from «203.0.113.9»:80'],
  ['ip_address', 'from «2001:db8::8a2e:370:7334».'],
])('finds the %s in %s', async (type, marked) => {
  expect(await foundBy(detector, marked.replace(/[«»]/g, ''))).toEqual([
    `${type}:${marked.split(/[«»]/)[1]}`,
  ]);
});

it.each([
  'trace 7c1e9b20-4f3a-4d11-9212-5550143ab7de',
  'Order 4820017365 shipped 2026-03-14, firmware version 2.4.1.7, key YOUR_KEY_HERE',
  'ratio 0.4111111111111111 at 1700000000000, 12:30:45, ISBN 978-0-306-40615-7',
  'Call me on 2026-03-14 about the 1 000 000 budget',
  'git@github.com:a/b.git logo@2x.png std::vector a[1::2] 127.0.0.1',
  'not a number 4111 1111 1111 1112',
])('finds nothing in %s', async (text) => {
  expect(await foundBy(detector, text)).toEqual([]);
});

it('lets an answer name a help line or a support desk', async () => {
  const text = 'Call 1-800-273-8255, or write to support@example.org or lea@example.org.';
  expect(await foundBy(detector, text, { source: 'assistant' })).toEqual(['email:lea@example.org']);
  expect(await foundBy(detector, text)).toHaveLength(3);
});
