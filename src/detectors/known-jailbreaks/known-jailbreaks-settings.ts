import { z } from 'zod';

export const knownJailbreaksSettingsSchema = z.strictObject({
  built_in: z.boolean().default(true).describe('Use the library that ships with Sluice.'),
  files: z
    .array(z.string().min(1))
    .default([])
    .describe('TXT, JSONL or CSV files, with one jailbreak a record.'),
});

export type KnownJailbreaksSettings = z.output<typeof knownJailbreaksSettingsSchema>;
