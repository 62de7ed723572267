import { z } from 'zod';

export const mediaSchema = z.strictObject({
  blur: z.boolean().default(false).describe('Return a blurred copy of a flagged image.'),
});
