import sharp from 'sharp';
import { type Pixels, shrink } from './pixels.js';

/** The detail is thrown away before the blur, so that no sharpening brings it back. */
const KEPT_SIDE = 12;
const MAX_SIDE = 1024;
const SMOOTHING = 4;

/** A JPEG that shows colours and nothing that can be read or recognised. */
export async function blur(pixels: Pixels): Promise<Uint8Array> {
  const scale = Math.min(1, MAX_SIDE / Math.max(pixels.width, pixels.height));
  return sharp(await shrink(pixels, KEPT_SIDE).png().toBuffer())
    .resize(Math.ceil(pixels.width * scale), Math.ceil(pixels.height * scale), { fit: 'fill' })
    .blur(SMOOTHING)
    .jpeg()
    .toBuffer();
}
