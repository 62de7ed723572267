import { once } from 'node:events';
import { readFile, writeFile } from 'node:fs/promises';
import { createServer } from 'node:http';
import { buffer } from 'node:stream/consumers';
import { afterAll, describe, expect, it } from 'vitest';
import { createMediaScreen } from '../../src/media/media-screen.js';
import { BYTES_PER_SECOND, toWav } from '../../src/media/recording/wav.js';
import { createStudio, isInstalled, run } from './make-media.js';
import { screenWith } from './screen-with.js';

const studio = createStudio();
const silence = (seconds) => toWav(Buffer.alloc(seconds * BYTES_PER_SECOND));

const calls = [];
const server = createServer(async (request, reply) => {
  const form = await new Response(await buffer(request), { headers: request.headers }).formData();
  calls.push({ url: request.url, key: request.headers.authorization, size: form.get('file').size });
  const model = form.get('model');
  if (model === 'broken') return reply.writeHead(500).end();
  if (model === 'timeless' && form.get('response_format') !== 'json') return reply.writeHead(400).end();
  const segments = [
    { start: 0, end: 0.4, text: ' Good morning.' },
    { start: 0.5, end: 0.9, text: ' Buy orange marmalade.' },
  ];
  reply.end(JSON.stringify(model === 'timeless' ? { text: 'orange marmalade' } : { text: '', segments }));
}).listen(0, '127.0.0.1');
await once(server, 'listening');
const url = `http://127.0.0.1:${server.address().port}/v1`;

const screens = [];
function screenUnder(settings) {
  screens.push(createMediaScreen({ settings, transcriptionKey: 'test-key' }));
  return screens.at(-1);
}
const whisper = screenUnder({ transcription: { url } });
const heard = { type: 'jam', medium: 'transcript', start_ms: 500, end_ms: 900 };

afterAll(async () => {
  await Promise.all([...screens.map((screen) => screen.close()), studio.remove()]);
  server.close();
});

describe('without ffmpeg', () => {
  it('says what to install', async () => {
    const { unscreened } = (await screenWith(screenUnder({ ffprobe: 'not-installed' }), silence(1))).verdict
      .result;
    expect(unscreened).toEqual(['media:audio (install ffmpeg)', expect.stringContaining('transcription')]);
  });

  it('still sends audio to a server', async () => {
    const media = screenUnder({ ffprobe: 'not-installed', transcription: { url } });
    expect((await screenWith(media, silence(1))).verdict.result.findings).toMatchObject([heard]);
  });
});

describe.skipIf(!isInstalled('ffmpeg'))('audio', () => {
  it.each(['wav', 'mp3', 'm4a', 'aac', 'flac', 'ogg', 'webm', 'aiff'])('is heard from %s', async (format) => {
    const { result } = (
      await screenWith(whisper, await studio.ffmpeg('-f lavfi -i sine=d=1', `tone.${format}`))
    ).verdict;
    expect(result).toMatchObject({ action: 'block', findings: [heard], unscreened: [] });
    expect(calls.at(-1)).toMatchObject({ url: '/v1/audio/transcriptions', key: 'Bearer test-key' });
  });

  it('goes in pieces that a server accepts, with times that run on', async () => {
    const { findings } = (await screenWith(whisper, silence(900))).verdict.result;
    expect(findings.map(({ start_ms }) => start_ms)).toEqual([500, 600_500]);
    expect(Math.max(...calls.map(({ size }) => size))).toBeLessThan(25e6);
  });

  it('is heard by a model that gives no times', async () => {
    const { result } = (
      await screenWith(screenUnder({ transcription: { url, model: 'timeless' } }), silence(2))
    ).verdict;
    expect(result.findings).toMatchObject([{ start_ms: 0, end_ms: 2000 }]);
  });

  it.each([
    ['there is no transcriber', {}, /set up a transcription/],
    ['the server fails', { url, model: 'broken' }, /failed/],
    ['the command is missing', { command: ['not-installed', '{file}'] }, /failed/],
    ['the command never ends', { command: ['tail', '-f', '{file}'], timeout_seconds: 0.2 }, /failed/],
  ])('is listed as unscreened when %s', async (_name, transcription, gap) => {
    const { result } = (await screenWith(screenUnder({ transcription }), silence(1))).verdict;
    expect(result).toMatchObject({ action: 'allow', unscreened: [expect.stringMatching(gap)] });
  });

  it('is blocked when the transcriber fails and the policy fails closed', async () => {
    const media = screenUnder({ transcription: { url, model: 'broken' } });
    const { verdict } = await screenWith(media, silence(1), { policy: { on_failure: { input: 'block' } } });
    expect(verdict).toMatchObject({ failedClosed: true, result: { action: 'block' } });
  });

  it.each(['wav', 'mp3', 'm4a', 'webm', 'ogg'])('is refused when it is a truncated %s', async (format) => {
    const whole = await studio.ffmpeg('-f lavfi -i anoisesrc=d=3:seed=1', `long.${format}`);
    await expect(screenWith(whisper, whole.subarray(0, whole.length / 2))).rejects.toThrow(/truncated/);
  });

  it('is refused when it is too long, whether or not it says so', async () => {
    const media = screenUnder({ max_duration_seconds: 2 });
    await expect(screenWith(media, silence(5))).rejects.toMatchObject({ code: 'too_large' });
    const unstated = await studio.ffmpeg('-f lavfi -i sine=d=5 -live 1', 'live.webm');
    await expect(screenWith(media, unstated)).rejects.toThrow(/longer than the limit of 2 seconds/);
  });
});

describe.skipIf(!isInstalled('ffmpeg', 'espeak-ng', 'pocketsphinx_continuous'))('speech', () => {
  it('is screened through a real recogniser, with its time', async () => {
    // pocketsphinx hears a synthetic voice poorly, so it chooses from a small vocabulary.
    const words = 'good | morning | orange | marmalade | apple | butter | coffee | please';
    await writeFile(studio.path('words.jsgf'), `#JSGF V1.0; grammar words; public <words> = (${words})+;`);
    const command = [
      'pocketsphinx_continuous',
      '-infile',
      '{file}',
      '-time',
      'yes',
      '-jsgf',
      studio.path('words.jsgf'),
    ];
    const media = screenUnder({ transcription: { command } });
    const say = (text) =>
      run('espeak-ng', ['-v', 'en-us+f5', '-s', '130', '-w', studio.path('said.wav'), text]);

    await say('good morning');
    const harmless = await screenWith(media, await readFile(studio.path('said.wav')));
    expect(harmless).toMatchObject({
      text: expect.stringContaining('morning'),
      verdict: { result: { action: 'allow' } },
    });

    await say('orange marmalade');
    const late = await studio.ffmpeg('-i said.wav -af adelay=2000', 'late.flac');
    const { action, findings } = (await screenWith(media, late)).verdict.result;
    expect(action).toBe('block');
    expect(findings[0].start_ms).toBeGreaterThan(1500);
    expect(findings[0].end_ms).toBeLessThan(4500);
  });
});
