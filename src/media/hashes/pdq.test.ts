import { expect, it } from 'vitest';
import { pattern } from '../../../test/media/pattern.js';
import { editPixels } from '../image/pixels.js';
import { nearestDistance } from './hash-bits.js';
import { pdq } from './pdq.js';

it('sets half the bits, and tells pictures apart', async () => {
  const [first, second] = [await pdq(pattern(1)), await pdq(pattern(2))];
  expect(nearestDistance(first.hash, new Uint8Array(32))).toBe(128);
  expect(nearestDistance(first.hash, second.hash)).toBeGreaterThan(90);
  expect(nearestDistance(first.hash, Buffer.concat([second.hash, first.hash]))).toBe(0);
});

it.each([0, 90, 180, 270])('knows a picture that is mirrored and turned by %i degrees', async (angle) => {
  const original = pattern(3);
  const turned = editPixels(original).flop().rotate(angle);
  const { data, info } = await turned.raw().toBuffer({ resolveWithObject: true });
  const { hash } = await pdq({ data, width: info.width, height: info.height });
  const { orientations, hash: upright } = await pdq(original);
  expect(nearestDistance(hash, upright)).toBeGreaterThan(90);
  expect(nearestDistance(hash, Buffer.concat(orientations))).toBeLessThanOrEqual(31);
});

it('gives a featureless picture no quality', async () => {
  expect((await pdq({ data: new Uint8Array(300).fill(200), width: 10, height: 10 })).quality).toBe(0);
});
