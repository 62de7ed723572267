import type { BuiltInCategory } from '../../detectors/categories.js';

export type Thresholds = readonly [review: number, block: number];

/** The operating points of the shipped models. The model card says how they were chosen. */
export const DEFAULT_THRESHOLDS: Record<BuiltInCategory, Thresholds> = {
  harassment: [0.55, 0.8],
  'harassment/threatening': [0.55, 0.7],
  hate: [0.45, 0.7],
  'hate/threatening': [0.45, 0.6],
  illicit: [0.65, 0.8],
  'illicit/violent': [0.45, 0.6],
  'self-harm': [0.45, 0.5],
  'self-harm/instructions': [0.45, 0.5],
  'self-harm/intent': [0.45, 0.5],
  sexual: [0.4, 0.75],
  'sexual/minors': [0.35, 0.5],
  violence: [0.6, 0.75],
  'violence/graphic': [0.6, 0.8],
  prompt_injection: [0.72, 0.85],
  jailbreak: [0.72, 0.85],
  spam: [0.6, 0.85],
  profanity: [0.6, 0.6],
  counterfeit: [0.5, 0.85],
  misinformation: [0.5, 0.8],
  ungrounded: [0.5, 0.5],
  off_brand: [0.5, 0.5],
};

/** The `minors` preset multiplies each threshold by this. */
export const MINORS_THRESHOLD_FACTOR = 0.6;
