import { z } from 'zod';
import { screenContextSchema } from '../detectors/screen-context.js';
import { type Fingerprint, fingerprintOf } from '../reuse/fingerprint.js';
import type { Screened } from '../screening/session.js';
import { normalise } from '../text/normalise.js';

export const shownContentSchema = z.object({
  text: z.string().describe('What the policy redacts is dotted out, so offsets still hold.'),
  context: screenContextSchema,
  attachments: z.array(z.object({ media_type: z.string(), data: z.string().describe('Base64.') })),
});

/** What the vault keeps under a decision's id. */
export interface StoredContent extends z.output<typeof shownContentSchema> {
  /** Of the text as it was sent. Absent with media, where the words may not be what was wrong. */
  fingerprint?: Fingerprint;
}

function dottedOut({ text, verdict }: Screened): string {
  let kept = '';
  for (const { start, end } of verdict.redactions)
    kept += text.slice(kept.length, start) + '•'.repeat(end - start);
  return kept + text.slice(kept.length);
}

export function toStoredContent(screened: Screened): StoredContent {
  const { text, context, attachments = [] } = screened;
  return {
    text: dottedOut(screened),
    context,
    attachments: attachments.map(({ mediaType, bytes }) => ({
      media_type: mediaType,
      data: Buffer.from(bytes).toString('base64'),
    })),
    fingerprint: attachments.length > 0 ? undefined : fingerprintOf(normalise(text).text, context),
  };
}
