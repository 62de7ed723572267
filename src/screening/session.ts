import type { Report } from '../detectors/detector.js';
import type { ScreenContext } from '../detectors/screen-context.js';
import type { ScopedPolicy } from '../policy/policy.js';
import type { Verdict } from './verdict.js';

export interface ScreenOptions {
  signal?: AbortSignal;
  /** Stop before the encoder, and list what was skipped in `unscreened`. */
  cheapOnly?: boolean;
  /** For text that will not come again, such as a stream's windows. */
  skipCache?: boolean;
  /** Judge the text on its own, not by what reviewers have said of it. For measuring, and for appeals. */
  skipPrecedent?: boolean;
  /** Whether the request held this value. By default it is looked for in `context.prompt` and `sources`. */
  requestContains?(value: string): boolean;
  /** Signals from outside the text, such as an image's scores, by name. They join the detectors' reports. */
  extraReports?: Record<string, Report>;
}

/** A medium kept with a case, so that a reviewer can see it. */
export interface Attachment {
  mediaType: string;
  bytes: Uint8Array;
}

export interface Screened {
  verdict: Verdict;
  text: string;
  context: ScreenContext;
  attachments?: Attachment[];
  /** Set where the id had to be announced before the verdict was known. */
  id?: string;
  /** The decision that this one follows: an answer's prompt, or the quick verdict that it corrects. */
  parentId?: string;
  /** A `provisional` verdict opens no case, since its correction will. A `deferred` one never waits for a reviewer. */
  timing?: 'provisional' | 'deferred';
}

export interface Recorded {
  decisionId: string;
  reviewId: string | null;
  /** The verdict to act on. It differs from the one given where the request waited for a reviewer. */
  verdict: Verdict;
}

/** One request's way into the pipeline, with its tenant and policy settled. */
export interface Session {
  tenant: string;
  policy: ScopedPolicy;
  /** Judges a text and records nothing. Throws `overloaded`; a detector's failure is in the verdict. */
  screen(text: string, context: ScreenContext, options?: ScreenOptions): Promise<Verdict>;
  /** Resolves once the decision is durable and any case is open. Throws `audit_failed`. */
  record(screened: Screened): Promise<Recorded>;
}

export interface SessionRequest {
  tenant: string;
  context: ScreenContext;
  /** A pin, to a version that the tenant may still use. */
  policyVersion?: string;
}

export type OpenSession = (request: SessionRequest) => Promise<Session>;
