import { detectLanguage } from '../detectors/language/detect-language.js';
import type { ScreenContext } from '../detectors/screen-context.js';
import type { ScopedPolicy } from '../policy/policy.js';
import type { NormalisedText } from '../text/mapped-text.js';
import { normalise } from '../text/normalise.js';
import type { Subject } from './supervise-detector.js';

export interface ScreenRequest {
  tenant: string;
  policy: ScopedPolicy;
  text: string;
  context: ScreenContext;
}

/** What every detector is told about a request. */
export function subjectOf(
  { tenant, policy, text, context }: ScreenRequest,
  normalised: NormalisedText = normalise(text),
): Subject {
  const language = detectLanguage(normalised.text);
  return {
    text,
    normalised,
    language,
    context,
    policy: policy.settings,
    policyVersion: policy.version,
    tenant,
  };
}
