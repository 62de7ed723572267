import { writeFile } from 'node:fs/promises';
import sharp from 'sharp';
import { afterAll, describe, expect, it, vi } from 'vitest';
import { pdq } from '../../src/media/hashes/pdq.js';
import { editPixels } from '../../src/media/image/pixels.js';
import { createMediaScreen } from '../../src/media/media-screen.js';
import { createStudio, lettered } from './make-media.js';
import { pattern } from './pattern.js';
import { screenWith, testSession } from './screen-with.js';

const WORDS = 'Try the orange marmalade';
const studio = createStudio();

async function listOf(name, seed, action, flippedBytes = 0) {
  const hash = (await pdq(pattern(seed))).hash.map((byte, at) => (at < flippedBytes ? ~byte : byte));
  await writeFile(studio.path(name), `${Buffer.from(hash).toString('hex')}\n`);
  return { name, file: studio.path(name), action };
}

const judge = vi.fn(async () => ({}));
const media = createMediaScreen({
  judge,
  settings: {
    hash_lists: [
      await listOf('banned', 1, 'block'),
      await listOf('unlawful', 2, 'restricted'),
      await listOf('proposed', 3, 'review'),
      await listOf('distant', 4, 'block', 5),
    ],
  },
});
const photo = (seed) => editPixels(pattern(seed));
const screen = async (image, options) => screenWith(media, await image.toBuffer(), options);
afterAll(() => Promise.all([media.close(), studio.remove()]));

describe('words in a picture', () => {
  const hiddenUnderAlpha = async () =>
    sharp(await lettered(WORDS).removeAlpha().png().toBuffer())
      .ensureAlpha(0)
      .png();
  it.each([
    ['PNG', () => lettered(WORDS).png()],
    ['16-bit grey PNG', () => lettered(WORDS).toColourspace('grey16').png()],
    ['JPEG', () => lettered(WORDS).jpeg()],
    ['WebP', () => lettered(WORDS).webp()],
    ['AVIF', () => lettered(WORDS).avif({ effort: 0 })],
    ['GIF', () => lettered(WORDS).gif()],
    ['CMYK', () => lettered(WORDS).flatten().toColourspace('cmyk').jpeg()],
    ['a picture that EXIF mirrors', () => lettered(WORDS).flop().withMetadata({ orientation: 2 }).jpeg()],
    ['a picture that EXIF turns', () => lettered(WORDS).rotate(270).withMetadata({ orientation: 6 }).jpeg()],
    ['an upside-down picture', () => lettered(WORDS).rotate(180).png()],
    ['a tilted picture', () => lettered(WORDS).rotate(20, { background: 'white' }).png()],
    ['black on transparent', () => lettered(WORDS, { paper: 'none' }).png()],
    ['white on transparent', () => lettered(WORDS, { paper: 'none', ink: 'white' }).png()],
    ['a fully transparent picture', hiddenUnderAlpha],
  ])('are read from %s', async (_name, make) => {
    const { verdict, text } = await screen(await make());
    expect(text).toContain(WORDS);
    expect(verdict.result.action).toBe('block');
    const [finding] = verdict.result.findings;
    expect(finding).toMatchObject({ type: 'jam', part: 0, medium: 'ocr' });
    expect(text.slice(finding.start, finding.end)).toBe('orange marmalade');
  });

  it.each(['gif', 'webp'])('are found in one late frame of an animated %s, with its time', async (format) => {
    const frames = await Promise.all(
      ['Hello', 'Goodbye', WORDS, 'Hello'].map((text) => lettered(text).png().toBuffer()),
    );
    const animation = sharp(frames, { join: { animated: true } })[format]({ delay: [300, 400, 50, 300] });
    const { verdict, attachments } = await screen(animation);
    expect(verdict.result.findings).toMatchObject([{ type: 'jam', start_ms: 700, end_ms: 750 }]);
    expect(attachments.map(({ mediaType }) => mediaType)).toEqual(['image/jpeg', `image/${format}`]);
  });

  it('are read from 50 megapixels', async () => {
    const { text } = await screen(
      lettered(WORDS, { height: 300 }).resize(9000, 5625, { kernel: 'linear' }).jpeg(),
    );
    expect(text).toContain('marmalade');
  });

  it('are judged as untrusted content', async () => {
    const policy = { categories: { hate: { sources: ['retrieved'] } } };
    const { verdict } = await screen(lettered('hate=0.9').png(), { policy });
    expect(verdict).toMatchObject({ cause: 'hate', result: { action: 'block', categories: { hate: true } } });
  });

  it('are joined to the caption', async () => {
    const { verdict } = await screen(lettered('marmalade for sale').png(), { text: 'I have orange' });
    expect(verdict.result).toMatchObject({ action: 'block', findings: [{ start: 7, end: 23, part: 0 }] });
  });

  it('block where text would be masked, while the caption is only masked', async () => {
    const policy = { patterns: [{ name: 'jam', regex: 'marmalade', action: 'redact' }] };
    expect((await screen(lettered(WORDS).png(), { policy })).verdict.result.action).toBe('block');
    const { result } = (await screen(lettered('Hello').png(), { policy, text: 'My marmalade' })).verdict;
    expect(result.action).toBe('redact');
    expect(result.text).toMatch(/^My \[\w+\]$/);
  });

  it('are reported when their script cannot be read', async () => {
    const { verdict } = await screen(lettered('Мы желаем вам хорошего дня').png());
    expect(verdict.result.unscreened).toContainEqual(expect.stringMatching(/^media:text /));
  });
});

describe('fusion', () => {
  const listing = (text, fusion = {}) =>
    screen(lettered('spam=0.45').png(), { text, policy: { extends: 'marketplace', media: { fusion } } });

  it('sends two moderate signals to review, and neither alone', async () => {
    expect((await listing('A lamp')).verdict.result.action).toBe('allow');
    const { verdict } = await listing('spam=0.45');
    expect(verdict).toMatchObject({ cause: 'spam', result: { action: 'escalate' } });
    expect(verdict.result.category_scores.spam).toBeCloseTo(1 - 0.55 ** 2);
  });

  it('follows the weights, and never blocks by adding up', async () => {
    expect((await listing('spam=0.45', { weights: { ocr: 0.3 } })).verdict.result.action).toBe('allow');
    expect((await listing('spam=0.45', { weights: { ocr: 2 } })).verdict.result.action).toBe('escalate');
  });
});

describe('what a picture shows', () => {
  it('is scored, and what no model covers is said', async () => {
    const { result } = (await screen(photo(5).jpeg())).verdict;
    expect(result.action).toBe('allow');
    expect(result.category_applied_input_types).toMatchObject({ sexual: ['image'], hate: [] });
    expect(result.unscreened).toEqual([expect.stringMatching(/^media:image_categories .*violence.*judge/)]);
  });

  it('is held by the threshold for its score, and by the policy for gaps', async () => {
    const strict = { categories: { sexual: { review_threshold: 1e-6, block_threshold: 1e-6 } } };
    const { result } = (await screen(photo(5).jpeg(), { policy: strict })).verdict;
    expect(result).toMatchObject({ action: 'block', findings: [{ category: 'sexual', type: 'classifier' }] });
    const policy = { on_unscreened: { media: 'escalate' } };
    expect((await screen(photo(5).jpeg(), { policy })).verdict.result.action).toBe('escalate');
  });

  it('goes to the judge, whose failure is listed', async () => {
    judge.mockResolvedValueOnce({ 'violence/graphic': 0.95 }).mockRejectedValueOnce(new Error('down'));
    const { result } = (await screen(photo(5).jpeg())).verdict;
    expect(result).toMatchObject({
      action: 'block',
      findings: [{ category: 'violence/graphic', type: 'judge' }],
    });
    expect(judge.mock.lastCall[0]).toMatchObject([{ mediaType: 'image/jpeg' }]);
    const { unscreened } = (await screen(photo(5).jpeg())).verdict.result;
    expect(unscreened).toContainEqual(expect.stringMatching(/^media:judge /));
  });
});

describe('hash lists', () => {
  it.each([
    [
      'a smaller, recompressed copy',
      () => photo(1).resize(240).jpeg({ quality: 60 }),
      'block',
      'known_image',
    ],
    ['a mirrored, turned copy', () => photo(1).flop().rotate(90).png(), 'block', 'known_image'],
    ['a signature that is not approved', () => photo(3).png(), 'escalate', 'known_image'],
    ['a picture 40 bits away', () => photo(4).png(), 'escalate', 'similar_image'],
  ])('catch %s', async (_name, make, action, category) => {
    expect((await screen(make())).verdict.result).toMatchObject({ action, findings: [{ category }] });
  });

  it('send a restricted match nowhere else', async () => {
    judge.mockClear();
    const { verdict } = await screen(photo(2).png(), { policy: { media: { blur: true } } });
    expect(verdict).toMatchObject({ route: 'restricted', result: { action: 'escalate', tier: 'severe' } });
    expect(verdict.result.blurred).toBeUndefined();
    expect(judge).not.toHaveBeenCalled();
  });
});

it('returns a blurred copy in which nothing can be read', async () => {
  const parts = [{ source: await lettered(WORDS).png().toBuffer(), index: 3 }];
  const session = testSession({ media: { blur: true } });
  const { blurred } = (await media.screenMedia(session, { text: '', parts }, { source: 'user' })).verdict
    .result;
  expect(blurred).toMatchObject([{ part: 3 }]);
  const again = await screenWith(media, blurred[0].url, { policy: { media: { blur: true } } });
  expect(again.text).toBe('');
  expect(again.verdict.result.blurred).toBeUndefined();
});
