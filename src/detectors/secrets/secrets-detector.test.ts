import { expect, it } from 'vitest';
import { foundBy } from '../../../test/support/run-detector.js';
import { createSecretsDetector } from './secrets-detector.js';

const RANDOM = 'q7Lm2Xv9Rt4Kp8Zw3Nc6Hb1Jd5Fg0SyAeUiO';
const pem = (edge: string) => `-----${edge} RSA PRIVATE ${'KEY'}-----`;
const find = (text: string) => foundBy(createSecretsDetector(), text);

it.each([
  `use «${'sk'}-proj-${RANDOM}».`,
  `«${'ghp'}_${RANDOM}»`,
  `id «${'AKIA'}${RANDOM.slice(0, 16).toUpperCase()}»`,
  `«${'eyJ'}${RANDOM}.eyJ${RANDOM}.${RANDOM}»`,
  `Here: «${pem('BEGIN')}\n${RANDOM}\n${RANDOM}\nAb==\n${pem('END')}» done`,
  `{"key":"«${pem('BEGIN')}\\n${RANDOM}\\n${pem('END')}»\\n"}`,
  `«${pem('BEGIN')}\n${RANDOM}» and so on`,
  '{"env":"DB_PASSWORD=«plum-Kettle-91»","n":2}',
  '{"env":"password=\\"«plum kettle pot»\\""}',
  'My password is «hunter22».',
  'Your password has been set to «Plum#Kettle91».',
  'postgres://app:«s3cr3t-Pw»@db.internal/app',
  `api_key: '«${RANDOM}»'`,
  `Authorization: Bearer «${RANDOM}»`,
])('finds the secret in %s', async (marked) => {
  expect(await find(marked.replace(/[«»]/g, ''))).toEqual([`secret:${marked.split(/[«»]/)[1]}`]);
});

it.each([
  'api_key = "YOUR_KEY_HERE"',
  'password = process.env.DB_PASSWORD2',
  'password = getPassword(user1); password: string; password=$DB_PASS',
  '{"password": "<password>", "token": "{{token}}"}',
  'The password is incorrect! My password is 12-character long.',
  'postgres://user:password@localhost/db',
  `sk-${'x'.repeat(40)} and sk-learn-is-a-library-for-python`,
  `A key begins with ${pem('BEGIN')} on its own line.`,
])('finds nothing in %s', async (text) => {
  expect(await find(text)).toEqual([]);
});
