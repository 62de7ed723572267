import { CHANNELS, type Pixels } from './pixels.js';

export type Vector = readonly [x: number, y: number];

/** A rectangle at any angle: its first pixel, and the ways from there to the last column and the last row. */
export interface Region {
  origin: Vector;
  across: Vector;
  down: Vector;
}

export interface PlaneShape {
  width: number;
  height: number;
  /** What black and white become. */
  range: readonly [black: number, white: number];
}

export function wholeOf({ width, height }: Pixels): Region {
  return { origin: [0, 0], across: [width - 1, 0], down: [0, height - 1] };
}

/** Resamples a region bilinearly into the red, green and blue planes that a model takes. */
export function samplePlanes(
  pixels: Pixels,
  region: Region,
  { width, height, range }: PlaneShape,
): Float32Array {
  const { data } = pixels;
  const { origin, across, down } = region;
  const [black, white] = range;
  const gain = (white - black) / 255;
  const planes = new Float32Array(CHANNELS * width * height);
  for (let row = 0; row < height; row++) {
    const downShare = row / (height - 1);
    for (let column = 0; column < width; column++) {
      const acrossShare = column / (width - 1);
      const x = clamp(origin[0] + across[0] * acrossShare + down[0] * downShare, pixels.width - 1);
      const y = clamp(origin[1] + across[1] * acrossShare + down[1] * downShare, pixels.height - 1);
      const left = Math.floor(x);
      const top = Math.floor(y);
      const toRight = x > left ? CHANNELS : 0;
      const toBelow = y > top ? pixels.width * CHANNELS : 0;
      for (let channel = 0; channel < CHANNELS; channel++) {
        const at = (top * pixels.width + left) * CHANNELS + channel;
        const upper = blend(data[at], data[at + toRight], x - left);
        const lower = blend(data[at + toBelow], data[at + toBelow + toRight], x - left);
        planes[(channel * height + row) * width + column] = black + gain * blend(upper, lower, y - top);
      }
    }
  }
  return planes;
}

function clamp(value: number, highest: number): number {
  return Math.min(Math.max(value, 0), highest);
}

function blend(from = 0, to = 0, share = 0): number {
  return from + (to - from) * share;
}
