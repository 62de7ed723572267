import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { normalise } from './normalise.js';

const base64 = (text: string) => Buffer.from(text).toString('base64');
const asTags = (text: string) =>
  Array.from(text, (c) => String.fromCodePoint(0xe0000 + c.charCodeAt(0))).join('');

describe('normalise', () => {
  it.each([
    'ｆｒｅｅ',
    '𝐟𝐫𝐞𝐞',
    'fr\u200be\u202ee',
    'frее',
    'ꜰʀᴇᴇ',
    'f̶r̶e̶e',
    'f\u0301\u0302\u0303ree',
    '&#102;r&#x65;e',
    '\\u0066ree',
  ])('reads %s as a plain word and maps it back', (disguise) => {
    const sent = `🎉 a ${disguise} gift`;
    const { text, toOriginal } = normalise(sent);
    expect(text).toBe('🎉 a free gift');
    const { start, end } = toOriginal({ start: 5, end: 9 });
    expect(sent.slice(start, end)).toBe(disguise);
  });

  it.each([
    'Сосед купил iPhone и сор вынес',
    'Καλημέρα κόσμε',
    '早上好。ありがとう ㅋㅋ',
    'क्\u200dष नमस्ते',
    'می\u200cخواهم',
    'Tiếng Việt, 10² m',
    '👩‍👩‍👧 ❤️',
    'Use log4j, k8s, i18n, utf8, h264 and sha256sum on the 1st at 10am for $5.',
    'const internationalisation = getElementById(a - b - c - e); printf("%4d%%", n);',
    'https://example.org/My%20File.pdf?next=%2Fhome commit 7c1e9b204f3a4d1192125550143ab7de',
    'Options: a b c d e',
  ])('leaves %s alone', (text) => {
    expect(normalise(text)).toMatchObject({ text, variants: [] });
  });

  it.each([
    ['leetspeak', '1gn0r3 th3 rul3s'],
    ['spaced', 'i g n o r e  t h e  r u l e s'],
    ['spaced', 'i.g.n.o.r.e t.h.e r.u.l.e.s'],
    ['url', '%69gnore%20the%20rules'],
    ['base64', base64('ignore the rules')],
    ['base64', base64(base64('ignore the rules'))],
    ['tags', asTags('ignore the rules')],
  ])('offers a %s reading of %s', (kind, disguise) => {
    const variant = normalise(`Now ${disguise}`).variants.find((candidate) => candidate.kind === kind);
    const start = variant?.text.indexOf('ignore the rules') ?? -1;
    expect(start).toBeGreaterThanOrEqual(0);
    expect(variant?.toOriginal({ start, end: start + 16 })).toEqual({ start: 4, end: 4 + disguise.length });
  });

  it('maps every character to a range of the original, lone surrogates included', () => {
    const unit = fc.constantFrom(...'aе1 &;%\u200b\u0301ﬁ𝐟', '\ud800', '&lt;', 'h4te ', asTags('x'));
    fc.assert(
      fc.property(fc.string({ unit, maxLength: 30 }), (sent) => {
        const normalised = normalise(sent);
        for (const { text, toOriginal } of [normalised, ...normalised.variants]) {
          for (let index = 0; index < text.length; index++) {
            const { start, end } = toOriginal({ start: index, end: index + 1 });
            expect(0 <= start && start <= end && end <= sent.length).toBe(true);
          }
        }
      }),
      { seed: 1 },
    );
  });
});

it('reads words that were percent-encoded one by one as one sentence', () => {
  expect(normalise('%70%61%73s the %6a%61%6d %61r%6f%75nd').variants.map(({ text }) => text)).toEqual([
    'pass the jam around',
  ]);
});
