import { z } from 'zod';

export const untrustedSchema = z.strictObject({
  harden: z.boolean().default(true).describe('Add the safety preamble and wrap untrusted content.'),
});

export const toolsSchema = z.strictObject({
  allow: z.array(z.string()).optional().describe('If given, only these tools may be called.'),
  deny: z.array(z.string()).default([]),
  high_impact: z.array(z.string()).default([]),
});

export const answersSchema = z.strictObject({
  allowed_hosts: z.array(z.string()).default([]),
});
