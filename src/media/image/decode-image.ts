import sharp, { type Metadata } from 'sharp';
import { SluiceError } from '../../errors.js';
import { CHANNELS, type Pixels } from './pixels.js';

/** One picture to look at, and when it shows if it belongs to an animation or a video. */
export interface Frame {
  pixels: Pixels;
  startMs?: number;
  endMs?: number;
  /** Which way of showing a transparent picture this is. 0 is on white. */
  view: number;
}

/** Larger pictures are scaled down to this before anything looks at them. */
const WORKING_PIXELS = 8e6;
const MAX_FRAMES = 2000;
const MAX_ANIMATION_PIXELS = 2e9;
/** An animation is decoded this many pixels at a time. */
const BATCH_PIXELS = 32e6;
const RGBA = 4;
const OPAQUE = 255;

/** Words can vanish on one background, or hide under zero alpha for a model that drops the channel. */
const VIEWS: ((value: number, alpha: number) => number)[] = [
  (value, alpha) => value * alpha + OPAQUE * (1 - alpha),
  (value, alpha) => value * alpha,
  (value) => value,
];

function damaged(cause: unknown): never {
  throw new SluiceError('invalid_media', 'The image is truncated or damaged.', { cause });
}

function checkSize({ width, height, pages = 1 }: Metadata, maxMegapixels: number): void {
  if (width * height > maxMegapixels * 1e6) {
    const size = `${width} by ${height} pixels`;
    throw new SluiceError(
      'too_large',
      `The image is ${size}, over the limit of ${maxMegapixels} megapixels.`,
    );
  }
  if (pages > MAX_FRAMES || width * height * pages > MAX_ANIMATION_PIXELS) {
    const limits = `${MAX_FRAMES} frames and ${MAX_ANIMATION_PIXELS / 1e6} megapixels in all`;
    throw new SluiceError('too_large', `The animation has ${pages} frames. The limits are ${limits}.`);
  }
}

function* viewsOf(rgba: Uint8Array): Generator<Uint8Array> {
  let isOpaque = true;
  for (let at = RGBA - 1; isOpaque && at < rgba.length; at += RGBA) isOpaque = rgba[at] === OPAQUE;
  for (const show of isOpaque ? VIEWS.slice(0, 1) : VIEWS) {
    const data = new Uint8Array((rgba.length / RGBA) * CHANNELS);
    for (let from = 0, to = 0; from < rgba.length; from += RGBA) {
      const alpha = (rgba[from + CHANNELS] ?? OPAQUE) / OPAQUE;
      for (let channel = 0; channel < CHANNELS; channel++)
        data[to++] = show(rgba[from + channel] ?? 0, alpha);
    }
    yield data;
  }
}

/** Every frame of an image: upright, in sRGB, and once for each background if it is transparent. */
export async function* decodeImage(bytes: Uint8Array, maxMegapixels: number): AsyncGenerator<Frame> {
  // Cameras write files with harmless warnings, so only errors and truncation are refused.
  const options = { limitInputPixels: false, failOn: 'error' } as const;
  const metadata = await sharp(bytes, options).metadata().catch(damaged);
  checkSize(metadata, maxMegapixels);
  const { delay, autoOrient: upright } = metadata;
  const frameCount = delay ? (metadata.pages ?? 1) : 1;
  const area = upright.width * upright.height;
  const batchSize = Math.max(1, Math.floor(BATCH_PIXELS / area));
  const workingWidth = Math.ceil(upright.width * Math.sqrt(WORKING_PIXELS / area));

  let startMs = 0;
  for (let page = 0; page < frameCount; page += batchSize) {
    const pages = Math.min(batchSize, frameCount - page);
    const image = sharp(
      bytes,
      frameCount > 1 ? { ...options, page, pages } : { ...options, autoOrient: true },
    );
    if (area > WORKING_PIXELS) image.resize({ width: workingWidth });
    const { data, info } = await image
      .toColourspace('srgb')
      .ensureAlpha()
      .raw()
      .toBuffer({ resolveWithObject: true })
      .catch(damaged);
    const frameBytes = data.length / pages;
    for (let frame = 0; frame < pages; frame++) {
      const endMs = startMs + (delay?.[page + frame] ?? 0);
      const times = frameCount > 1 ? { startMs, endMs } : {};
      let view = 0;
      for (const shown of viewsOf(data.subarray(frame * frameBytes, (frame + 1) * frameBytes))) {
        const pixels = { data: shown, width: info.width, height: info.height / pages };
        yield { pixels, view: view++, ...times };
      }
      startMs = endMs;
    }
  }
}
