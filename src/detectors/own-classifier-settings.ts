import { z } from 'zod';
import { SOURCES } from './screen-context.js';

/** What every classifier that an operator brings has in common. */
export const ownClassifierSchema = z.strictObject({
  name: z
    .string()
    .regex(/^[a-z][a-z0-9_-]{0,63}$/, 'must be lower-case letters, digits, - and _')
    .describe("Its name in `unscreened`, in metrics and in the policy's `weights`."),
  sources: z
    .array(z.enum(SOURCES))
    .min(1)
    .default([...SOURCES])
    .describe('Whose text it screens.'),
});

export const labelMapSchema = z
  .record(z.string(), z.string().regex(/^[a-z][a-z0-9_/-]{0,63}$/, "must be a category's name"))
  .refine((labels) => Object.keys(labels).length > 0, 'must map at least one label')
  .describe("From the classifier's labels to categories. Other labels are ignored.");
