import { z } from 'zod';
import { labelMapSchema, ownClassifierSchema } from '../own-classifier-settings.js';
import { PERSONAL_DATA_TYPES } from '../personal-data-types.js';

export const remoteClassifierSettingsSchema = ownClassifierSchema.extend({
  address: z.string().regex(/^[^/\s]+:\d+$/, 'must be host:port'),
  tls: z.boolean().default(true),
  ca_file: z
    .string()
    .min(1)
    .optional()
    .describe('A PEM file of the authorities to trust, in place of the usual ones.'),
  key_variable: z.string().min(1).optional().describe('The environment variable that holds its key.'),
  labels: labelMapSchema.optional(),
  finds: z
    .array(z.enum([...PERSONAL_DATA_TYPES, 'secret']))
    .optional()
    .describe(
      'What redaction relies on it to find. If it fails, text that needs that redaction is not sent on.',
    ),
  version: z
    .string()
    .min(1)
    .optional()
    .describe('Recorded with each decision. Changing it retires cached scores.'),
  timeout_ms: z.int().min(1).max(600_000).default(2000),
});

export type RemoteClassifierSettings = z.output<typeof remoteClassifierSettingsSchema>;
