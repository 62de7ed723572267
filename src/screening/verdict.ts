import { z } from 'zod';
import type { Stage } from '../detectors/detector.js';
import { ACTIONS } from '../policy/actions.js';
import { TIERS } from '../policy/tiers.js';

const findingSchema = z.object({
  category: z.string(),
  type: z.string(),
  start: z.int(),
  end: z.int(),
  part: z.int().optional().describe('For a finding in media: the index of its content part.'),
  medium: z.enum(['ocr', 'transcript', 'image']).optional(),
  start_ms: z.int().optional(),
  end_ms: z.int().optional(),
});

export const screenResultSchema = z.object({
  action: z.enum(ACTIONS),
  flagged: z.boolean().describe('True for `replace`, `block` and `escalate`.'),
  categories: z.record(z.string(), z.boolean()),
  category_scores: z.record(z.string(), z.number()),
  findings: z.array(findingSchema).describe('In UTF-16 offsets of the text as it was sent.'),
  text: z.string().optional().describe('What to use in place of the input, for `redact` and `replace`.'),
  tier: z.enum(TIERS).nullable().describe('The highest tier hit.'),
  reason: z.string().nullable().describe('A sentence fit to show the user.'),
  rules: z.array(z.string()).describe('The rules that fired.'),
  language: z.string(),
  unscreened: z.array(z.string()).describe('What could not be screened. Unknown is not safe.'),
  category_applied_input_types: z.record(z.string(), z.array(z.string())).optional(),
  blurred: z
    .array(z.object({ part: z.int(), url: z.string() }))
    .optional()
    .describe('Blurred copies of flagged images, as data URLs, where the policy asks for them.'),
});

/** What a caller is told about one text. */
export type ScreenResult = z.output<typeof screenResultSchema>;

export interface DetectorRun {
  name: string;
  ms: number;
  outcome: 'ok' | 'timeout' | 'error' | 'circuit_open';
}

/** One text's result, with what the gateway, the record and the review queue need to know besides. */
export interface Verdict {
  result: ScreenResult;
  /** The last stage that ran. */
  stage: Stage | 'cache';
  /** The category (or `pii`, `secret`, `blocked_term`) that set the action, if one did. */
  cause: string | null;
  /** What the user sees in place of withheld text. */
  message: string;
  /** The disjoint, ordered findings that must be masked if the text goes on, even under `escalate`. */
  redactions: ScreenResult['findings'];
  /** The text is blocked because a detector failed, not for what it says. The gateway answers with an error. */
  failedClosed: boolean;
  /** The queue that a rule asked for. */
  route?: 'standard' | 'urgent' | 'restricted';
  /** The confirmed-bad case that this text resembles. */
  similarCaseId?: string;
  /** The first stage cleared the text and the encoder saw it too, so a flag here is a miss of that stage. */
  firstStageSample: boolean;
  modelVersion: string;
  runs: DetectorRun[];
  totalMs: number;
}
