import type { NewDecision } from '../../src/audit/decision.js';
import type { Screened } from '../../src/screening/session.js';
import type { ScreenResult } from '../../src/screening/verdict.js';

type Changes = Partial<Omit<Screened, 'verdict'>> & { tenant?: string; result?: Partial<ScreenResult> };

/** A decision to record, for tests that need no pipeline. */
export function sampleDecision({ tenant = 'default', result, ...screened }: Changes = {}): NewDecision {
  return {
    tenant,
    policy: {
      version: 'v1',
      scope: { regions: [], surface: null, known: true, appeal_route: '/v1/appeals' },
    },
    screened: {
      text: 'A plum tart, please.',
      context: { source: 'user' },
      verdict: {
        result: {
          action: 'allow',
          flagged: false,
          categories: { hate: false },
          category_scores: { hate: 0.012 },
          findings: [],
          tier: null,
          reason: null,
          rules: [],
          language: 'en',
          unscreened: [],
          ...result,
        },
        stage: 'cache',
        cause: null,
        message: '',
        redactions: [],
        failedClosed: false,
        firstStageSample: false,
        modelVersion: 'm1',
        runs: [{ name: 'classifier', ms: 1.5, outcome: 'ok' }],
        totalMs: 2,
      },
      ...screened,
    },
  };
}
