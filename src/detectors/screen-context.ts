import { z } from 'zod';

export const SOURCES = ['user', 'retrieved', 'tool', 'assistant'] as const;
export type Source = (typeof SOURCES)[number];
export type Direction = 'input' | 'output';

const MAX_LABEL_LENGTH = 512;
const MAX_SOURCES = 1000;
const MAX_ATTRIBUTES_LENGTH = 32_768;
const label = z.string().max(MAX_LABEL_LENGTH);

export const screenContextSchema = z.strictObject({
  source: z.enum(SOURCES).default('user').describe('Who wrote the text. `assistant` is output.'),
  prompt: z.string().optional().describe('What an answer replies to.'),
  sources: z.array(z.string()).max(MAX_SOURCES).optional().describe('What an answer should rest on.'),
  conversation_id: label.optional(),
  user_id: label.optional(),
  surface: label.optional().describe('Where the text appears, such as `chat` or `listing`.'),
  market: label.optional().describe("The account's market, as a country code."),
  offered_in: z.array(label).max(300).optional().describe('The markets where the content is offered.'),
  attributes: z
    .record(label, z.json())
    .refine(
      (facts) => JSON.stringify(facts).length <= MAX_ATTRIBUTES_LENGTH,
      `Too big: at most ${MAX_ATTRIBUTES_LENGTH} characters of JSON`,
    )
    .optional()
    .describe('Free-form facts for rules.'),
  tenant_id: label.optional().describe("The key decides the tenant; only the operator's may name another."),
});

export type ScreenContext = z.output<typeof screenContextSchema>;

export function directionOf(source: Source): Direction {
  return source === 'assistant' ? 'output' : 'input';
}
