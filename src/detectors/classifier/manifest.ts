import { z } from 'zod';

export const HARM_HEADS = ['hate', 'harassment', 'violence', 'sexual', 'self_harm', 'illicit'] as const;

export const HEADS = [
  'unsafe',
  ...HARM_HEADS,
  'threat',
  'self_harm_intent',
  'self_harm_instructions',
  'graphic',
  'weapons',
  'prompt_injection',
  'jailbreak',
  'spam',
  'profanity',
  'counterfeit',
  'minor',
] as const;

export type Head = (typeof HEADS)[number];
export type HeadScores = Record<Head, number>;

/** Written by training/ beside the model. `heads` is in the order of the model's logits. */
export const manifestSchema = z
  .object({
    version: z.string(),
    languages: z.array(z.string()),
    token_types: z.object({ user: z.int(), document: z.int(), assistant: z.int(), prompt: z.int() }),
    window_tokens: z.int().positive(),
    overlap_tokens: z.int().nonnegative(),
    prompt_tokens: z.int().positive(),
    window_penalty: z.number().nonnegative(),
    heads: z.array(z.object({ name: z.enum(HEADS), slope: z.number(), intercept: z.number() })),
  })
  .refine(({ heads }) => new Set(heads.map(({ name }) => name)).size === HEADS.length, 'A head is missing.');

export type Manifest = z.output<typeof manifestSchema>;
