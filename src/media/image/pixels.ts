import sharp, { type Sharp } from 'sharp';

/** An upright sRGB picture: three bytes a pixel, row by row. */
export interface Pixels {
  data: Uint8Array;
  width: number;
  height: number;
}

export const CHANNELS = 3;

export function editPixels({ data, width, height }: Pixels): Sharp {
  return sharp(data, { raw: { width, height, channels: CHANNELS } });
}

/** Scales a picture down, in proportion, until no side is longer than `maxSide`. */
export function shrink(pixels: Pixels, maxSide: number): Sharp {
  return editPixels(pixels).resize(maxSide, maxSide, { fit: 'inside', withoutEnlargement: true });
}
