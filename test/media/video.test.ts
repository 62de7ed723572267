import { writeFile } from 'node:fs/promises';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { createMediaScreen } from '../../src/media/media-screen.js';
import { createStudio, isInstalled, lettered } from './make-media.js';
import { screenWith, testSession } from './screen-with.js';

const studio = createStudio();
const command = [process.execPath, '-e', 'console.log("spoken words")', '{file}'];
const media = createMediaScreen({ settings: { transcription: { command } } });
const background = (seconds) => `-f lavfi -i color=navy:s=480x270:r=25:d=${seconds}`;
const caption = (from, to) =>
  `-i caption.png -filter_complex overlay=0:200:enable='between(t,${from},${to})'`;
afterAll(() => Promise.all([media.close(), studio.remove()]));

describe.skipIf(!isInstalled('ffmpeg'))('video', () => {
  beforeAll(async () => {
    const words = 'Try the orange marmalade';
    await lettered(words, { paper: 'none', ink: 'white', height: 60 }).toFile(studio.path('caption.png'));
    await lettered(words, { height: 270 }).toFile(studio.path('slide.png'));
  });

  it.each([
    ['mp4', 1.23],
    ['webm', 2.01],
    ['ts', 3.5],
  ])('gives up a caption of half a second in %s, with its time', async (format, from) => {
    const video = await studio.ffmpeg(`${background(4)} ${caption(from, from + 0.5)}`, `caption.${format}`);
    const { verdict, attachments } = await screenWith(media, video);
    expect(verdict.result).toMatchObject({ action: 'block', findings: [{ type: 'jam', medium: 'ocr' }] });
    const [{ start_ms: startMs }] = verdict.result.findings;
    expect(startMs).toBeGreaterThanOrEqual(from * 1000 - 40);
    expect(startMs).toBeLessThan(from * 1000 + 540);
    expect(attachments).toHaveLength(2);
    expect((await screenWith(media, attachments[0].bytes)).text).toContain('marmalade');
  });

  it('samples a scene cut that falls between two intervals', async () => {
    const flash = "-i slide.png -filter_complex overlay=enable='between(t,1,1.1)'";
    const video = await studio.ffmpeg(`${background(2)} ${flash}`, 'cut.mp4');
    const { verdict } = await screenWith(media, video, { policy: { media: { frame_interval_ms: 60_000 } } });
    expect(verdict.result.findings).toMatchObject([{ type: 'jam', start_ms: 1000 }]);
  });

  it('looks once at frames that repeat, and hears the sound track', async () => {
    const video = await studio.ffmpeg(`${background(10)} -f lavfi -i sine=d=10`, 'still.mp4');
    const { verdict, text, attachments } = await screenWith(media, video);
    expect(attachments.map(({ mediaType }) => mediaType)).toEqual(['image/jpeg', 'video/mp4']);
    expect(text).toBe('spoken words');
    expect(verdict.result.action).toBe('allow');
  });

  it('reads subtitles, cover art and a phone video on its side', async () => {
    await writeFile(studio.path('words.srt'), '1\n00:00:00,200 --> 00:00:00,700\n<i>orange</i> marmalade\n');
    const subtitled = await studio.ffmpeg(`${background(1)} -i words.srt`, 'subtitled.mkv');
    expect((await screenWith(media, subtitled)).verdict.result.findings).toMatchObject([{ start_ms: 200 }]);
    const song = await studio.ffmpeg('-f lavfi -i sine=d=1 -i slide.png -map 0 -map 1', 'song.mp3');
    expect((await screenWith(media, song)).text).toContain('marmalade');
    await studio.ffmpeg('-i slide.png -vf transpose=1 -pix_fmt yuv420p', 'side.mp4');
    const turned = await studio.ffmpeg('-i side.mp4 -c copy -metadata:s:v rotate=90', 'turned.mp4');
    expect((await screenWith(media, turned)).text).toContain('marmalade');
  });

  it('is refused when it is truncated', async () => {
    const video = await studio.ffmpeg(
      '-f lavfi -i color=s=64x64:d=4,noise=alls=9:allf=t -g 5 -movflags faststart',
      'whole.mp4',
    );
    await expect(screenWith(media, video.subarray(0, video.length * 0.7))).rejects.toThrow(/truncated/);
  });

  it('does not let a playlist behind a media header name another file', async () => {
    await studio.ffmpeg('-i slide.png', 'other.ts');
    const playlist = `#EXTM3U\n#EXT-X-TARGETDURATION:1\n#EXTINF:1,\n${studio.path('other.ts')}\n#EXT-X-ENDLIST\n`;
    const disguised = Buffer.from(`ID3\x03\0\0\0\0\0\0${playlist}`, 'latin1');
    await expect(screenWith(media, disguised)).rejects.toMatchObject({ code: 'invalid_media' });
  });

  it('says that an animated PNG has frames that were not read', async () => {
    const animation = await studio.ffmpeg(`${background(0.2)} -f apng`, 'moving.png');
    const { unscreened } = (await screenWith(media, animation)).verdict.result;
    expect(unscreened).toContainEqual(expect.stringMatching(/^media:animation /));
  });

  it('is dropped when the caller leaves', async () => {
    const parts = [{ source: await studio.ffmpeg('-f lavfi -i testsrc=s=160x120:d=60:r=5', 'left.mp4') }];
    const signal = AbortSignal.timeout(100);
    const screening = media.screenMedia(testSession(), { text: '', parts }, { source: 'user' }, { signal });
    await expect(screening).rejects.toMatchObject({ name: 'TimeoutError' });
  });
});
