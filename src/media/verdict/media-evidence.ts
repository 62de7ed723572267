import type { Action } from '../../policy/actions.js';
import type { Tier } from '../../policy/tiers.js';
import type { ScreenResult, Verdict } from '../../screening/verdict.js';

export type MediaFinding = ScreenResult['findings'][number];

/** A ground in the media for acting, which the caption's verdict does not hold. */
export interface MediaObjection
  extends Partial<Pick<Verdict, 'message' | 'route' | 'failedClosed' | 'similarCaseId'>> {
  action: Action;
  cause: string | null;
  reason: string | null;
  tier?: Tier | null;
}

export interface MediaEvidence {
  findings: MediaFinding[];
  objections: MediaObjection[];
}
