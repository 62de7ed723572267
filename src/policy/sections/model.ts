import { z } from 'zod';

/** Written by `sluice train`. As part of a policy it is versioned, gated and rolled back with it. */
export const modelSchema = z.strictObject({
  encoder: z.string().describe('The version of the classifier that it was fitted on.'),
  heads: z.record(
    z.string(),
    z.strictObject({ weights: z.base64().max(65_536).describe('Little-endian float32.'), bias: z.number() }),
  ),
});

export type TenantModel = z.output<typeof modelSchema>;
