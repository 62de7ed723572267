import { z } from 'zod';

const toolNames = z.array(z.string().min(1).max(200)).max(1000);

export const untrustedSchema = z.strictObject({
  harden: z.boolean().default(true).describe('Add the safety preamble and wrap untrusted content.'),
  on_injection: z
    .enum(['block', 'cut'])
    .default('block')
    .describe('Refuse the request, or cut the planted span out of the tool result, document or description.'),
});

export const toolsSchema = z.strictObject({
  allow: toolNames.optional().describe('If given, only these tools may be called. `*` matches anything.'),
  deny: toolNames.default([]),
  high_impact: toolNames.default([]).describe('Need confirming once a request holds untrusted content.'),
});

export const answersSchema = z.strictObject({
  allowed_hosts: z
    .array(z.string().min(1))
    .default([])
    .describe('Hosts, with their subdomains, to which links may carry conversation data.'),
  data_links: z
    .enum(['allow', 'warn', 'redact', 'block'])
    .default('redact')
    .describe('What follows when a link or image carries conversation data to any other host.'),
  prompt_leak: z
    .enum(['allow', 'warn', 'block'])
    .default('block')
    .describe('What follows when an answer repeats the system prompt.'),
  prompt_leak_words: z.int().min(8).max(200).default(16).describe('How many words in a row make a leak.'),
});
