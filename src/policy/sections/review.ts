import { z } from 'zod';

export const reviewSchema = z.strictObject({
  wait: z.boolean().default(false).describe('Hold an escalated request until a reviewer decides.'),
});
