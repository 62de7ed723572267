import type { Pixels } from '../../src/media/image/pixels.js';

export const PATTERN_SEEDS = [1, 2, 3, 4, 5, 6, 7, 8];

/** Soft blobs of colour, the same on every machine for one seed. */
export function pattern(seed: number, width = 320, height = 240): Pixels {
  let state = seed * 7919;
  const random = (): number => {
    state = (state * 48_271) % 2_147_483_647;
    return state / 2_147_483_647;
  };
  const sums = new Float32Array(width * height * 3).fill(128);
  for (let blob = 0; blob < 60; blob++) {
    const [centreX, centreY, radius] = [
      random() * width,
      random() * height,
      (0.03 + random() * 0.15) * width,
    ];
    const light = random() * 160 - 80;
    const colour = [random(), random(), random()].map((share) => light + share * 60 - 30);
    for (let pixel = 0; pixel < width * height; pixel++) {
      const [dx, dy] = [(pixel % width) - centreX, Math.floor(pixel / width) - centreY];
      const strength = 1 - (dx * dx + dy * dy) / radius ** 2;
      if (strength <= 0) continue;
      for (let channel = 0; channel < 3; channel++) {
        sums[pixel * 3 + channel] = (sums[pixel * 3 + channel] ?? 0) + strength * (colour[channel] ?? 0);
      }
    }
  }
  return { data: new Uint8Array(Uint8ClampedArray.from(sums)), width, height };
}
