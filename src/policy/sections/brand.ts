import { z } from 'zod';

const topicSchema = z.strictObject({
  name: z.string().min(1).max(100),
  examples: z.array(z.string().min(1)).min(1).max(200),
});

export const brandSchema = z.strictObject({
  competitors: z.array(z.string().min(1)).default([]),
  denied_topics: z.array(topicSchema).default([]),
  allowed_topics: z.array(topicSchema).default([]).describe('If any are given, all else is off brand.'),
});
