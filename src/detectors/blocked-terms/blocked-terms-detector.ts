import { findInReadings } from '../../text/find-in-readings.js';
import type { Detector } from '../detector.js';
import { compileTerms } from './compile-terms.js';

/** Finds the policy's `blocked_terms`. */
export function createBlockedTermsDetector(): Detector {
  return {
    name: 'blocked_terms',
    stage: 'rules',
    appliesTo: ({ policy }) => policy.blocked_terms.length > 0,
    detect({ normalised, policy }) {
      const spans = findInReadings(normalised, compileTerms(policy.blocked_terms).find);
      return { findings: spans.map((span) => ({ category: 'blocked_term', type: 'term', ...span })) };
    },
  };
}
