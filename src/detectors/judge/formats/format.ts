import { SluiceError } from '../../../errors.js';
import type { CategorySettings } from '../../../policy/sections/category.js';
import type { Scores } from '../../categories.js';
import type { Source } from '../../screen-context.js';

/** One window of text, or one picture with its caption. */
export interface Question {
  text: string;
  /** A data URL. */
  image?: string;
  source: Source;
  /** What an answer replies to. */
  prompt: string;
  /** The categories to rule on. */
  categories: Record<string, CategorySettings>;
  policyVersion: string;
}

/** One call to the judge's server. */
export interface Exchange {
  /** Relative to the base URL. */
  path: string;
  body: object;
  /** Scores only what the reply rules on. Throws on a reply that is not in the format. */
  read(reply: unknown): Scores;
}

export interface Format {
  /** Where absent, any language. */
  languages?: readonly string[];
  exchangesFor(question: Question): Exchange[];
}

export function malformedAnswer(): SluiceError {
  return new SluiceError('upstream_failed', "The judge's answer is not in the expected format.");
}
