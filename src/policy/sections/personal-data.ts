import { z } from 'zod';
import { PERSONAL_DATA_TYPES } from '../../detectors/personal-data-types.js';

const types = z.array(z.enum([...PERSONAL_DATA_TYPES, 'secret']));
const ALWAYS_REDACTED: z.output<typeof types> = ['credit_card', 'bank_account', 'government_id', 'secret'];

export const personalDataSchema = z.strictObject({
  input: types.default(ALWAYS_REDACTED).describe('Redacted in input.'),
  output: types.default(ALWAYS_REDACTED).describe('Redacted in output.'),
  output_if_new: types
    .default(['email', 'phone'])
    .describe('Redacted in output, unless the request contained the value.'),
  restore: z.boolean().default(false).describe("Put the client's own values back into the answer."),
});
