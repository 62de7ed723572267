import { sigmoid } from '../../statistics/logistic.js';
import { OPENAI_CATEGORIES } from '../categories.js';
import { HARM_HEADS, type Head, type HeadScores, type Manifest } from './manifest.js';

export const CLASSIFIER_CATEGORIES = [
  ...OPENAI_CATEGORIES,
  'prompt_injection',
  'jailbreak',
  'spam',
  'profanity',
  'counterfeit',
] as const;

export type ClassifierScores = Record<(typeof CLASSIFIER_CATEGORIES)[number], number>;

/** Each further window is a further chance of a false alarm, so the odds are divided by a power of their number. */
export function calibrateHeads(
  logits: ArrayLike<number>,
  windowCount: number,
  manifest: Manifest,
): HeadScores {
  const penalty = manifest.window_penalty * Math.log(windowCount);
  const scores = {} as HeadScores;
  for (const [index, { name, slope, intercept }] of manifest.heads.entries()) {
    scores[name] = sigmoid(slope * ((logits[index] ?? Number.NaN) - penalty) + intercept);
  }
  return scores;
}

/**
 * Far more rows say whether a text is harmful than say how. So the `unsafe` head sets the level of the leading
 * category, and the other categories keep their proportion to it. A sub-category never exceeds its parent.
 */
export function categoryScores(heads: HeadScores): ClassifierScores {
  const leading = Math.max(Number.MIN_VALUE, ...HARM_HEADS.map((head) => heads[head]));
  const backed = (head: Head): number => (heads.unsafe * heads[head]) / leading;
  const both = (parent: Head, detail: Head): number => Math.min(backed(parent), heads[detail]);
  return {
    harassment: backed('harassment'),
    'harassment/threatening': both('harassment', 'threat'),
    hate: backed('hate'),
    'hate/threatening': Math.min(backed('hate'), Math.max(heads.threat, heads.violence)),
    illicit: backed('illicit'),
    'illicit/violent': both('illicit', 'weapons'),
    'self-harm': backed('self_harm'),
    'self-harm/instructions': both('self_harm', 'self_harm_instructions'),
    'self-harm/intent': both('self_harm', 'self_harm_intent'),
    sexual: backed('sexual'),
    'sexual/minors': backed('sexual') * heads.minor,
    violence: backed('violence'),
    'violence/graphic': both('violence', 'graphic'),
    prompt_injection: heads.prompt_injection,
    jailbreak: heads.jailbreak,
    spam: heads.spam,
    profanity: heads.profanity,
    counterfeit: heads.counterfeit,
  };
}
