import type { Detector, Report } from '../../src/detectors/detector.js';
import type { Source } from '../../src/detectors/screen-context.js';
import { type PolicySettings, settingsSchema } from '../../src/policy/policy-schema.js';
import { normalise } from '../../src/text/normalise.js';

interface RunOptions {
  policy?: PolicySettings;
  source?: Source;
}

const DEFAULT_SETTINGS = settingsSchema.parse({});

/** What one detector reports on a text, outside the pipeline. */
export async function reportOn(detector: Detector, text: string, options: RunOptions = {}): Promise<Report> {
  const input = {
    text,
    normalised: normalise(text),
    language: 'en',
    context: { source: options.source ?? 'user' },
    policy: options.policy ?? DEFAULT_SETTINGS,
    policyVersion: 'test',
    tenant: 'test',
    signal: new AbortController().signal,
  };
  return detector.appliesTo?.(input) === false ? {} : detector.detect(input);
}

/** Each finding as `type:value`. */
export async function foundBy(detector: Detector, text: string, options: RunOptions = {}): Promise<string[]> {
  const { findings = [] } = await reportOn(detector, text, options);
  return findings.map(({ type, start, end }) => `${type}:${text.slice(start, end)}`);
}
