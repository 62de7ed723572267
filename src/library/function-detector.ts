import type { Detector, Report } from '../detectors/detector.js';
import type { ScreenContext } from '../detectors/screen-context.js';

/**
 * A detector of your own. It reports, and the policy decides. It runs under the deadline and a circuit breaker.
 *
 * @example
 * const shouting = { name: 'shouting', detect: ({ text }) => ({ scores: { spam: Number(/[A-Z]{20}/.test(text)) } }) };
 */
export interface CustomDetector {
  /** Its name in `unscreened` and in the policy's `weights`. */
  name: string;
  detect(input: {
    text: string;
    context: ScreenContext;
    signal: AbortSignal;
  }): CustomReport | Promise<CustomReport>;
}

/** Scores from 0 to 1 by category, and spans in offsets of `text`. */
export type CustomReport = Pick<Report, 'scores' | 'findings' | 'unscreened'>;

export function functionDetector(custom: CustomDetector): Detector {
  return {
    name: custom.name,
    stage: 'encoder',
    readsContext: true,
    async detect({ text, context, signal }) {
      const { scores, findings, unscreened } = await custom.detect({ text, context, signal });
      return { scores, findings, unscreened };
    },
  };
}
