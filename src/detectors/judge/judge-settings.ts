import { z } from 'zod';

export const judgeSettingsSchema = z
  .strictObject({
    url: z
      .url({ protocol: /^https?$/, error: 'must be an http or https URL' })
      .describe('An OpenAI-compatible base URL, ending in `/v1`.'),
    model: z.string().min(1),
    format: z
      .enum(['policy', 'llama-guard', 'shieldgemma', 'qwen3guard', 'openai-moderation'])
      .default('policy')
      .describe("`policy` puts the policy's own definitions to any chat model."),
    raw_prompts: z
      .enum(['completions', 'ollama'])
      .optional()
      .describe(
        "For Llama Guard and ShieldGemma: the route that takes a prompt without the server's template.",
      ),
    images: z.boolean().default(false).describe('The model can see, so pictures are sent to it too.'),
    languages: z
      .array(z.string().regex(/^[a-z]{2}$/, 'must be an ISO 639-1 code'))
      .optional()
      .describe('The languages that the model is trusted with. The default depends on the format.'),
    timeout_ms: z.int().min(1).max(600_000).default(10_000).describe('For all the calls about one text.'),
    window_characters: z
      .int()
      .min(1000)
      .default(6000)
      .describe('Longer text is judged in overlapping windows.'),
    concurrency: z.int().min(1).default(16).describe('Calls in flight.'),
    calls_per_minute: z.int().min(1).default(600).describe('For each replica.'),
    tenant_calls_per_minute: z
      .int()
      .min(1)
      .optional()
      .describe("One tenant's share of those. By default, all."),
  })
  .refine(({ format, images }) => !(images && (format === 'shieldgemma' || format === 'qwen3guard')), {
    path: ['images'],
    error: 'this format takes text only',
  })
  .refine(({ format, raw_prompts: raw }) => !raw || format === 'llama-guard' || format === 'shieldgemma', {
    path: ['raw_prompts'],
    error: 'applies only to the formats llama-guard and shieldgemma',
  });

export type JudgeSettings = z.output<typeof judgeSettingsSchema>;
