// Times a one-megapixel photo and a minute of 720p video, from bytes to verdict.
// Usage: npm run build:server && npx tsx bench/media.ts
import { cpus } from 'node:os';
import { editPixels } from '../src/media/image/pixels.js';
import { createMediaScreen } from '../src/media/media-screen.js';
import { createStudio, isInstalled, lettered } from '../test/media/make-media.js';
import { pattern } from '../test/media/pattern.js';
import { screenWith } from '../test/media/screen-with.js';

const PHOTOS = 20;
const PHOTO = { width: 1155, height: 866 };
const WORDS = 'Try the orange marmalade';

const media = createMediaScreen();
const studio = createStudio();
const label = await lettered(WORDS, { height: 60 }).png().toBuffer();

async function timeScreening(bytes: Uint8Array): Promise<number> {
  const { verdict } = await screenWith(media, bytes);
  if (verdict.result.action !== 'block') throw new Error('The planted words were missed.');
  return Math.round(verdict.totalMs);
}

/** Each is different, so that none comes from the cache. */
function photo(seed: number): Promise<Buffer> {
  return editPixels(pattern(seed))
    .resize(PHOTO)
    .composite([{ input: label }])
    .jpeg({ quality: 90 })
    .toBuffer();
}

/** Always moving, so that no frame is dropped as a repeat, with a running clock and a half-second caption. */
async function video(): Promise<Buffer> {
  await lettered(WORDS, { height: 60 }).toFile(studio.path('label.png'));
  const inputs = '-f lavfi -i testsrc2=s=1280x720:r=30:d=60 -i label.png -f lavfi -i sine=d=60';
  const overlay = "-filter_complex overlay=400:600:enable='between(t,41.3,41.8)'";
  return studio.ffmpeg(`${inputs} ${overlay} -preset ultrafast -crf 28`, 'minute.mp4');
}

try {
  console.log(`${cpus().length} cores, ${cpus()[0]?.model}, Node ${process.version}`);
  console.log(`first photo, with start-up: ${await timeScreening(await photo(PHOTOS + 1))} ms`);
  const times: number[] = [];
  for (let seed = 1; seed <= PHOTOS; seed++) times.push(await timeScreening(await photo(seed)));
  times.sort((first, second) => first - second);
  console.log(`one-megapixel photo: median ${times[PHOTOS / 2]} ms, slowest ${times.at(-1)} ms (target 700)`);
  if (isInstalled('ffmpeg')) {
    console.log(`a minute of 720p video: ${await timeScreening(await video())} ms (target 60000)`);
  }
} finally {
  await Promise.all([media.close(), studio.remove()]);
}
