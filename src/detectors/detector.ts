import type { PolicySettings } from '../policy/policy-schema.js';
import type { NormalisedText } from '../text/mapped-text.js';
import type { Span } from '../text/span.js';
import type { Scores } from './categories.js';
import type { ScreenContext } from './screen-context.js';

/** In running order. A later stage runs only on what the earlier ones could not settle. */
export const STAGES = ['rules', 'fast', 'encoder', 'judge'] as const;
export type Stage = (typeof STAGES)[number];

/** Where something was found, in offsets of the text as it was sent. It never holds the value. */
export interface Finding extends Span {
  /** `pii`, `secret`, `blocked_term` or a scored category. */
  category: string;
  type: string;
}

export interface DetectorInput {
  /** The text as it was sent. */
  text: string;
  normalised: NormalisedText;
  /** An ISO 639-1 code, or `und` where the text does not tell. */
  language: string;
  context: ScreenContext;
  /** The same object for as long as the policy stands, so compiled forms can be kept in a WeakMap. */
  policy: PolicySettings;
  policyVersion: string;
  tenant: string;
  /** Fires at the deadline, or when the caller leaves. */
  readonly signal: AbortSignal;
}

export interface Report {
  scores?: Scores;
  /** Corrections to the log-odds of other detectors' scores. They never lower the severe tier. */
  shifts?: Record<string, number>;
  /** A finding in a scored category is shown only when that category reaches a threshold. */
  findings?: Finding[];
  /** What the detector was asked for and could not cover, such as `language:ru`. */
  unscreened?: string[];
  /** From the `fast` stage: the text is plainly harmless, so `clearable` detectors need not run. */
  cleared?: boolean;
}

/** Detectors report and policy decides: a detector holds no thresholds and takes no action. */
export interface Detector {
  /** Its name in `unscreened`, timings, metrics and the policy's `weights`. */
  name: string;
  stage: Stage;
  /** Changes whenever its answers could. Recorded with each decision. */
  version?: string;
  /** The personal data types (or `secret`) that it finds. If it fails, their redaction could not run. */
  finds?: readonly string[];
  /** Skipped for text that the `fast` stage cleared. */
  clearable?: boolean;
  /** Replaces the policy's deadline, for a detector that waits on another server. */
  timeoutMs?: number;
  /** It looks at more of the context than `source`, `prompt` and `sources`, so all of it keys the cache. */
  readsContext?: boolean;
  /** True while it is working through a backlog. A missed deadline is then overload, and not a failure. */
  isBusy?(): boolean;
  /** False where the policy or context gives it nothing to do. */
  appliesTo?(input: Omit<DetectorInput, 'signal'>): boolean;
  /** Throws when it cannot answer; the pipeline then lists it in `unscreened`. */
  detect(input: DetectorInput): Report | Promise<Report>;
  /** Loads what it needs and runs its self-test, outside any deadline. Awaited once, before first use. */
  prepare?(): Promise<void>;
  close?(): Promise<void>;
}
