import { z } from 'zod';
import { probability } from './category.js';

const weight = z.number().min(0).max(2).default(1);
const hashDistance = z.int().min(0).max(96);

export const mediaSchema = z.strictObject({
  blur: z.boolean().default(false).describe('Return a blurred copy of a flagged image.'),
  unmaskable: z
    .enum(['warn', 'escalate', 'block'])
    .default('block')
    .describe('What follows when a picture or recording holds words that would be redacted in text.'),
  fusion: z
    .strictObject({
      weights: z
        .strictObject({ caption: weight, ocr: weight, transcript: weight, image: weight })
        .prefault({}),
      min_score: probability.default(0.25).describe('A weaker signal adds nothing to the others.'),
    })
    .prefault({})
    .describe('How signals that are each too weak to act on add up to a review.'),
  hashes: z
    .strictObject({
      match_distance: hashDistance
        .default(31)
        .describe("Up to this many bits apart, the list's action applies."),
      review_distance: hashDistance.default(50).describe('Up to this many, the image goes to review.'),
    })
    .prefault({}),
  frame_interval_ms: z
    .int()
    .min(40)
    .max(60_000)
    .default(400)
    .describe('Video is sampled this often, and at scene cuts.'),
  live_window_seconds: z
    .int()
    .min(1)
    .max(600)
    .default(30)
    .describe('How much of a stream is judged together.'),
});

export type MediaPolicy = z.output<typeof mediaSchema>;
