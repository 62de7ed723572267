import type { Detector } from '../../src/detectors/detector.js';

/** Scores text that spells its scores out, as in `hate=0.9 violence=0.2`, so that tests need no model. */
export function spelledScores(overrides: Partial<Detector> = {}): Detector {
  return {
    name: 'spelled',
    stage: 'encoder',
    detect: async ({ text }) => ({
      scores: Object.fromEntries(
        Array.from(text.matchAll(/([a-z_/-]{1,40})=([01](?:\.\d+)?)/g), ([, name, score]) => [
          name,
          Number(score),
        ]),
      ),
    }),
    ...overrides,
  };
}

export function hanging(overrides: Partial<Detector> = {}): Detector {
  return { name: 'hanging', stage: 'encoder', detect: () => new Promise(() => {}), ...overrides };
}

export function failing(overrides: Partial<Detector> = {}): Detector {
  return { name: 'failing', stage: 'rules', detect: () => Promise.reject(new Error('broken')), ...overrides };
}
