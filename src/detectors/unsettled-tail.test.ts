import fc from 'fast-check';
import { expect, it } from 'vitest';
import { reportOn } from '../../test/support/run-detector.js';
import { settingsSchema } from '../policy/policy-schema.js';
import { createBlockedTermsDetector } from './blocked-terms/blocked-terms-detector.js';
import { createPatternsDetector } from './patterns/patterns-detector.js';
import { createPiiDetector } from './pii/pii-detector.js';
import { createSecretsDetector } from './secrets/secrets-detector.js';
import { unsettledFrom } from './unsettled-tail.js';

const policy = settingsSchema.parse({
  blocked_terms: ['marmalade', 'blue moon', 'ass', '笨蛋', 'バカ'],
  patterns: [{ name: 'ticket', regex: 'TK-\\d+' }],
});
const detectors = [
  createBlockedTermsDetector(),
  createPatternsDetector(),
  createPiiDetector(),
  createSecretsDetector(),
];
const LINE = 'q7Lm2Xv9Rt4Kp8Zw3Nc6Hb1Jd5Fg0SyAeUiO';
const PIECES = [
  ...[
    'marmalade',
    'm a r m a l a d e',
    'blue',
    'moon',
    'assemble',
    'a s s',
    '你是笨蛋吗',
    'バカンス',
    '&#109;armalade',
  ],
  ...[
    '4111 1111 1111 1111',
    'GB82 WEST 1234 5698 7654 32',
    '+44 20 7946 0958',
    '(415) 555-0132 ext. 12',
    'AB 12 34 56 C',
  ],
  ...[
    'lea@example.org',
    'password is',
    '"plum kettle 91"',
    'call',
    '9472 7916',
    'fax',
    'TK-12',
    '7',
    'the',
    'bWFybWFsYWRl',
  ],
  `-----BEGIN PRIVATE ${'KEY'}-----\n${LINE}\n${LINE}\nAb==\n-----END PRIVATE KEY-----`,
];

async function findingsIn(text: string) {
  const reports = await Promise.all(detectors.map((detector) => reportOn(detector, text, { policy })));
  return reports.flatMap(({ findings = [] }) => findings);
}

it('settles only what no continuation changes', async () => {
  const piece = fc.tuple(fc.constantFrom(...PIECES), fc.constantFrom(' ', ' ', '\n', ', ', ''));
  await fc.assert(
    fc.asyncProperty(fc.array(piece, { maxLength: 5 }), async (pieces) => {
      const text = pieces.flat().join('');
      const whole = await findingsIn(text);
      for (let length = 0; length <= text.length; length++) {
        const prefix = text.slice(0, length);
        const offset = unsettledFrom(prefix, policy);
        const isSettled = ({ start }: { start: number }) => start < offset;
        expect((await findingsIn(prefix)).filter(isSettled), prefix).toEqual(whole.filter(isSettled));
      }
    }),
    { seed: 1, numRuns: 200 },
  );
}, 60_000);

it.each([
  ['The word is marma', 'marma'],
  ['Once in a blue ', 'blue '],
  ['card 4111 11', '4111 11'],
  ['That is all there is. ', ''],
  ['今天天气很好', '好'],
])('holds no more of %s than it must', (text, held) => {
  expect(text.slice(unsettledFrom(text, policy))).toBe(held);
});
