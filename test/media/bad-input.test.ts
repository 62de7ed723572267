import { once } from 'node:events';
import { createServer } from 'node:http';
import sharp from 'sharp';
import { afterAll, describe, expect, it } from 'vitest';
import { editPixels } from '../../src/media/image/pixels.js';
import { createMediaScreen } from '../../src/media/media-screen.js';
import { lettered } from './make-media.js';
import { pattern } from './pattern.js';
import { screenWith } from './screen-with.js';

const png = await lettered('Hello there').png().toBuffer();
const requested = [];
const server = createServer(({ url }, reply) => {
  requested.push(url);
  const flood = () => reply.write(Buffer.alloc(65_536), (error) => error || flood());
  if (url === '/photo') reply.end(png);
  else if (url === '/elsewhere')
    reply.writeHead(302, { location: `http://localhost:${port}/unlisted` }).end();
  else if (url === '/endless') flood();
  else if (url === '/stalled') reply.write('GIF89a');
  else reply.writeHead(404).end();
}).listen(0, '127.0.0.1');
await once(server, 'listening');
const { port } = server.address();
const url = (path) => `http://127.0.0.1:${port}${path}`;

const screens = [];
function screenUnder(settings) {
  screens.push(createMediaScreen({ settings }));
  return screens.at(-1);
}
const media = screenUnder({ max_megabytes: 1, max_megapixels: 1, allowed_hosts: ['127.0.0.1'] });
const refusal = (code, message) => ({ code, message: expect.stringMatching(message) });

afterAll(async () => {
  server.closeAllConnections();
  server.close();
  await Promise.all(screens.map((screen) => screen.close()));
});

describe('a bad file', () => {
  it.each(['jpeg', 'png', 'webp', 'avif', 'gif'])('is refused when it is a truncated %s', async (format) => {
    const whole = await editPixels(pattern(1)).toFormat(format, { effort: 1 }).toBuffer();
    await expect(screenWith(media, whole.subarray(0, whole.length * 0.6))).rejects.toMatchObject(
      refusal('invalid_media', /^Part 0: .*truncated/),
    );
  });

  it.each([
    ['empty', Buffer.alloc(0), /empty/],
    ['text', Buffer.from('not a picture'), /no known media format/],
    ['SVG', Buffer.from('<svg xmlns="http://www.w3.org/2000/svg"/>'), /no known media format/],
    ['a playlist', Buffer.from('#EXTM3U\n#EXTINF:1,\nother.ts\n'), /no known media format/],
    ['a concat script', Buffer.from('ffconcat version 1.0\nfile other.mp4\n'), /no known media format/],
    ['not base64', 'data:image/png;base64,%%%', /base64/],
    ['base64 that goes on after its end', `data:image/png;base64,AA==${png.toString('base64')}`, /base64/],
    ['labelled as video', `data:video/mp4;base64,${png.toString('base64')}`, /labelled as video.*image\/png/],
  ])('is refused when it is %s', async (_name, source, message) => {
    await expect(screenWith(media, source)).rejects.toMatchObject(refusal('invalid_media', message));
  });

  it('is refused when an animation is cut off after its first frames', async () => {
    const frames = await Promise.all(
      [1, 2, 3].map((seed) =>
        editPixels(pattern(seed, 64, 64))
          .png()
          .toBuffer(),
      ),
    );
    const whole = await sharp(frames, { join: { animated: true } })
      .gif()
      .toBuffer();
    await expect(screenWith(media, whole.subarray(0, -100))).rejects.toThrow(/truncated/);
  });

  it('is refused when it is too big', async () => {
    await expect(screenWith(media, Buffer.alloc(2 ** 21))).rejects.toMatchObject(
      refusal('too_large', /1 MB/),
    );
    const wide = await lettered('', { width: 2000, height: 1000 }).png().toBuffer();
    await expect(screenWith(media, wide)).rejects.toMatchObject(refusal('too_large', /2000 by 1000/));
  });

  it('is stopped at the caps on time and memory', async () => {
    await expect(screenWith(screenUnder({ image_timeout_seconds: 0.001 }), png)).rejects.toMatchObject(
      refusal('too_large', /seconds/),
    );
    await expect(screenWith(screenUnder({ max_memory_megabytes: 1 }), png)).rejects.toMatchObject(
      refusal('too_large', /memory/),
    );
  });

  it('leaves the next one unharmed, even with the wrong subtype or a single pixel', async () => {
    expect((await screenWith(media, png, { declaredType: 'image/jpeg' })).text).toBe('Hello there');
    const dot = await lettered('', { width: 1, height: 1 }).png().toBuffer();
    expect((await screenWith(media, dot)).verdict.result.action).toBe('allow');
  });
});

describe('a URL', () => {
  it('is fetched from a listed host', async () => {
    expect((await screenWith(media, url('/photo'))).text).toBe('Hello there');
  });

  it('is refused on a private host that is not listed, also after a redirect', async () => {
    await expect(screenWith(screenUnder({}), url('/unlisted'))).rejects.toMatchObject({
      code: 'url_refused',
    });
    await expect(screenWith(media, url('/elsewhere'))).rejects.toMatchObject({ code: 'url_refused' });
    expect(requested).not.toContain('/unlisted');
  });

  it('is given up when it is missing, endless or stalled', async () => {
    await expect(screenWith(media, url('/gone'))).rejects.toMatchObject(refusal('invalid_media', /404/));
    await expect(screenWith(media, url('/endless'))).rejects.toMatchObject({ code: 'too_large' });
    const impatient = screenUnder({ fetch_timeout_seconds: 0.2, allowed_hosts: ['127.0.0.1'] });
    await expect(screenWith(impatient, url('/stalled'))).rejects.toMatchObject(
      refusal('invalid_media', /within/),
    );
  });
});
