import type { IncomingHttpHeaders } from 'node:http';
import { z } from 'zod';
import { screenContextSchema } from '../detectors/screen-context.js';

/** What a caller tells Sluice beside a model request. None of it goes upstream. */
export const callOptionsSchema = screenContextSchema.omit({ source: true, prompt: true }).extend({
  policy_version: z.string().optional().describe('A pin, to a version that the tenant may still use.'),
  confirm: z.string().optional().describe('The token of withheld tool calls, to release them.'),
});

export type CallOptions = z.output<typeof callOptionsSchema>;

const HEADER_OPTIONS = ['user_id', 'conversation_id', 'surface', 'market', 'policy_version', 'confirm'];

/** `x-sluice-user-id` sets `user_id`, and so on. */
export function optionsInHeaders(headers: IncomingHttpHeaders): Record<string, unknown> {
  const named = HEADER_OPTIONS.map((name) => [name, headers[`x-sluice-${name.replace('_', '-')}`]]);
  return Object.fromEntries(named.filter(([, value]) => value !== undefined));
}
