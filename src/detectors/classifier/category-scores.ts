import { rescale, sigmoid } from '../../statistics/logistic.js';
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

const UNFAMILIAR_LANGUAGE_SCALE = { slope: 1, intercept: -2 };

/**
 * In a language that the model cannot read, a middling harm score is noise. It is lowered and not dropped, or a few
 * foreign words would hide plain English abuse. Attack scores stand: foreign text does not raise them.
 */
export function doubtHarm(heads: HeadScores): HeadScores {
  const doubted = { ...heads };
  for (const head of ['unsafe', ...HARM_HEADS] as const)
    doubted[head] = rescale(heads[head], UNFAMILIAR_LANGUAGE_SCALE);
  return doubted;
}

/**
 * Far more rows say whether a text is harmful than say how. So the leading category scores the mean of its head
 * and `unsafe`, and the other categories keep their proportion to it. A sub-category never exceeds its parent.
 */
export function categoryScores(heads: HeadScores): ClassifierScores {
  const leading = Math.max(Number.MIN_VALUE, ...HARM_HEADS.map((head) => heads[head]));
  const level = (heads.unsafe + leading) / 2;
  const backed = (head: Head): number => (level * heads[head]) / leading;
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
