import { z } from 'zod';

const names = z.array(z.string().min(1)).min(1);

const upstreamSchema = z.strictObject({
  url: z
    .url({ protocol: /^https?$/, error: 'must be an http or https URL' })
    .describe("A base URL as that API's own SDK takes it."),
  api: z.enum(['openai', 'anthropic']).default('openai'),
  key_env: z
    .string()
    .regex(/^[A-Z_][A-Z\d_]*$/, 'must be the name of a variable, and not the key itself')
    .optional()
    .describe('The variable that holds its key. `<name>_FILE` may name a file instead.'),
  models: names.optional().describe('The models that it serves. `*` matches anything.'),
  tenants: names.optional().describe('The tenants that it serves.'),
  timeout_seconds: z.number().positive().default(600).describe('How long it may stay silent.'),
});

export const upstreamsSchema = z
  .array(upstreamSchema)
  .default([])
  .describe('The first that fits a request gets it. `upstream` and `anthropic_upstream` come last.');

export type UpstreamSettings = z.output<typeof upstreamSchema>;
export type Api = UpstreamSettings['api'];
