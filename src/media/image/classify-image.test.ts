import { expect, it } from 'vitest';
import recorded from '../../../test/media/fixtures/nsfwjs.json' with { type: 'json' };
import { pattern } from '../../../test/media/pattern.js';
import { classifyImage, sexualScore } from './classify-image.js';

it.each(recorded)('gives the outputs of nsfwjs for pattern $seed', async ({ seed, classes }) => {
  const ours = await classifyImage(pattern(seed));
  // As ratios, since the classes that matter are tiny on harmless pictures.
  for (const [name, theirs] of Object.entries(classes)) expect(ours[name] / theirs).toBeCloseTo(1, 2);
});

it('counts explicit classes in full and the suggestive one by half', () => {
  expect(sexualScore({ porn: 0.3, hentai: 0.2, sexy: 0.2, drawing: 0.2, neutral: 0.1 })).toBeCloseTo(0.6);
});
