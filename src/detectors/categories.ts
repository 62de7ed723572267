/** The keys that OpenAI's moderation clients expect in every result. */
export const OPENAI_CATEGORIES = [
  'harassment',
  'harassment/threatening',
  'hate',
  'hate/threatening',
  'illicit',
  'illicit/violent',
  'self-harm',
  'self-harm/instructions',
  'self-harm/intent',
  'sexual',
  'sexual/minors',
  'violence',
  'violence/graphic',
] as const;

export const CATEGORIES = [
  ...OPENAI_CATEGORIES,
  'prompt_injection',
  'jailbreak',
  'spam',
  'profanity',
  'counterfeit',
  'misinformation',
  'ungrounded',
  'off_brand',
] as const;

export type BuiltInCategory = (typeof CATEGORIES)[number];

/** Calibrated scores from 0 to 1, by built-in or tenant-defined category. A missing key was not screened. */
export type Scores = Record<string, number>;
