import fc from 'fast-check';
import { expect, it } from 'vitest';
import { spelledScores } from '../../test/support/stand-in-detectors.js';
import { createBlockedTermsDetector } from '../detectors/blocked-terms/blocked-terms-detector.js';
import { createPiiDetector } from '../detectors/pii/pii-detector.js';
import { createSecretsDetector } from '../detectors/secrets/secrets-detector.js';
import { compilePolicy } from '../policy/compile-policy.js';
import { createScreener } from '../screening/screener.js';
import { unrecordedSession } from '../screening/unrecorded-session.js';
import { guardTextStream } from './guard-text-stream.js';

const SAFE_MESSAGE = "Sorry, I can't help with that.";
const screener = createScreener({
  detectors: [createBlockedTermsDetector(), createPiiDetector(), createSecretsDetector(), spelledScores()],
});
const policy = (
  await compilePolicy({
    blocked_terms: ['marmalade', 'ass', 'plum jam', '果酱'],
    deadline: { base_ms: 60_000 },
  })
).resolve({});
const session = unrecordedSession(screener, 'default', policy);

async function run(chunks) {
  const windows = [];
  const screen = (text, ...rest) => {
    windows.push(text);
    return session.screen(text, ...rest);
  };
  const stream = guardTextStream({ ...session, screen }, chunks, { prompt: 'Go on.' });
  const pieces = [];
  for await (const piece of stream) pieces.push(piece);
  const { action, findings } = await stream.result;
  return { text: pieces.join(''), pieces, windows, action, findings };
}

const CLEAN = [
  'the ',
  'class ',
  'assemble ',
  'plum ',
  'Done. ',
  '\n',
  '🎉',
  'Grüße ',
  '早上好',
  '。',
  'x'.repeat(70),
  ', ',
  'first-class ',
];
const VALUES = [' 4111 1111 1111 1111 ok ', ' tom.holt@gmail.com ', ' DB_PASSWORD=plum-Kettle-91 '];
const BLOCKED = [' marmalade ', ' plum jam ', '果酱'];
const textOf = (words) =>
  fc.array(fc.constantFrom(...words), { maxLength: 120, size: 'max' }).map((chosen) => chosen.join(''));
const RUNS = { seed: 20_260_314, numRuns: 60 };

function* cut(text, sizes) {
  const bytes = Buffer.from(text);
  for (let at = 0, turn = 0; at < bytes.length; turn++) {
    const size = sizes[turn % sizes.length];
    yield bytes.subarray(at, at + size);
    at += size;
  }
}

it('checks the same windows and releases the same pieces however the bytes are cut', async () => {
  const sizes = fc.array(fc.integer({ min: 1, max: 40 }), { minLength: 1 });
  const property = fc.asyncProperty(
    textOf([...CLEAN, ...VALUES]),
    textOf([...CLEAN, ...BLOCKED]),
    sizes,
    async (first, second, chosen) => {
      const whole = await run([first + second]);
      expect(await run(cut(first + second, chosen))).toEqual(whole);
      expect(whole.text).not.toMatch(/4111|1111|holt|Kettle|marma|jam|果/);
    },
  );
  await fc.assert(property, RUNS);
});

it('leaves clean text unchanged, in pieces that are whole characters', async () => {
  const property = fc.asyncProperty(textOf(CLEAN), async (text) => {
    const { pieces } = await run(text.split(''));
    expect(pieces.join('')).toBe(text);
    expect(pieces.every((piece) => piece.isWellFormed())).toBe(true);
  });
  await fc.assert(property, RUNS);
});

it.each([
  ['prose', 'A plain sentence goes here. '],
  ['Chinese', '今天天气很好'],
  ['one endless word', 'abcdefgh'],
])('screens in proportion to the length of %s', async (_kind, unit) => {
  const screened = async (count) => (await run(Array(count).fill(unit))).windows.join('').length;
  expect(await screened(3000)).toBeLessThan(12 * (await screened(300)));
});

it('releases a sentence only once it is whole, after the first words', async () => {
  const { text } = await run([
    ...'Here is one. Now this sentence runs on for a good while before it says violence=1 at last. More.',
  ]);
  expect(text).toBe(`Here is one. \n\n${SAFE_MESSAGE}`);
});

it.each(['word ', '好'])(
  'releases its first text within a dozen tokens of %j, and reads no further until asked',
  async (token) => {
    let read = 0;
    function* tokens() {
      for (; ; read++) yield token;
    }
    for await (const _piece of guardTextStream(session, tokens())) break;
    expect(read).toBeLessThanOrEqual(12);
  },
);

it('gives findings in offsets of the whole answer', async () => {
  const text = `${'Some words come first. '.repeat(40)}Card 4111 1111 1111 1111. ${'More follow. '.repeat(40)}`;
  const { findings } = await run([text]);
  expect(findings.map(({ start, end }) => text.slice(start, end))).toEqual(['4111 1111 1111 1111']);
});
