import type { Frame } from './decode-image.js';
import { editPixels } from './pixels.js';

/** Fine enough that one changed word in a small caption shows. */
const THUMBNAIL_SIDE = 320;
/** Compression moves a thumbnail's pixel by less than this. */
const MAX_NOISE = 16;

/** Tells whether a frame looks like the last one that was kept, so that slow change cannot creep past. */
export function createRepeatFilter(): (frame: Frame) => Promise<boolean> {
  const keptByView: Uint8Array[] = [];
  return async function isRepeat({ pixels, view }) {
    const thumbnail = await editPixels(pixels)
      .resize(THUMBNAIL_SIDE, THUMBNAIL_SIDE, { fit: 'fill' })
      .raw()
      .toBuffer();
    const repeats = keptByView.some((kept) =>
      kept.every((value, at) => Math.abs(value - (thumbnail[at] ?? 0)) <= MAX_NOISE),
    );
    if (!repeats) keptByView[view] = thumbnail;
    return repeats;
  };
}
