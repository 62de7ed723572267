import { findInReadings } from '../../text/find-in-readings.js';
import { compileTerms } from '../blocked-terms/compile-terms.js';
import type { Detector } from '../detector.js';

/** Finds the names in `brand.competitors`, with the word edges and disguises of blocked terms. */
export function createCompetitorsDetector(): Detector {
  return {
    name: 'competitors',
    stage: 'rules',
    appliesTo: ({ policy }) => policy.brand.competitors.length > 0,
    detect({ normalised, policy }) {
      const spans = findInReadings(normalised, compileTerms(policy.brand.competitors).find, {
        respelled: true,
      });
      return {
        scores: { off_brand: Number(spans.length > 0) },
        findings: spans.map(({ start, end }) => ({ category: 'off_brand', type: 'competitor', start, end })),
      };
    },
  };
}
