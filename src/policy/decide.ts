import type { Finding } from '../detectors/detector.js';
import { mergeSpans } from '../text/merge-spans.js';
import { type Action, isFlagged, isStricter } from './actions.js';
import { findingsNamedBy, matches } from './match-condition.js';
import {
  categoryObjections,
  DETECTOR_FAILURE,
  type Evidence,
  gapObjections,
  type Objection,
  personalDataObjections,
  precedentObjections,
  termObjections,
} from './objections.js';
import type { ScopedPolicy } from './policy.js';
import type { Rule } from './sections/rule.js';
import { highestTier, type Tier } from './tiers.js';

export interface Ruling {
  action: Action;
  cause: string | null;
  reason: string | null;
  message: string;
  tier: Tier | null;
  /** The categories that reached a threshold, whatever a rule then made of it. */
  hits: string[];
  rule: Rule | undefined;
  redactions: Finding[];
  failedClosed: boolean;
}

function ruleObjection(rule: Rule, evidence: Evidence, hits: Objection[]): Objection {
  const [hit] = hits;
  return {
    action: rule.action,
    cause: hit?.cause ?? 'rule',
    reason: rule.message ?? hit?.reason ?? 'This content goes against a rule of the content policy.',
    message: rule.message ?? hit?.message,
    spans: findingsNamedBy(rule.when, evidence.findings),
  };
}

/** With no span to mask, the only way to keep the content from going on is to block it. */
function enforceable(objection: Objection): Objection {
  return objection.action === 'redact' && !objection.spans?.length
    ? { ...objection, action: 'block' }
    : objection;
}

function strictest(objections: Objection[]): Objection | undefined {
  // Text that is withheld for what it says needs no excuse about a detector.
  const withheld = objections.some(
    ({ action, cause }) => isStricter(action, 'escalate') && cause !== DETECTOR_FAILURE,
  );
  let chosen: Objection | undefined;
  for (const objection of objections) {
    if (withheld && objection.cause === DETECTOR_FAILURE) continue;
    if (isStricter(objection.action, chosen?.action ?? 'allow')) chosen = objection;
  }
  return chosen;
}

/**
 * Turns evidence into an action. The first matching rule stands in for the default, which is the strictest
 * action of all categories. No rule lifts a severe hit, an incident's, a required redaction or a failed check.
 */
export function decide(evidence: Evidence, policy: ScopedPolicy): Ruling {
  const { settings } = policy;
  const hits = categoryObjections(evidence, policy);
  const defaults = [
    ...hits,
    ...termObjections(evidence, settings),
    ...precedentObjections(evidence),
    ...personalDataObjections(evidence, settings),
    ...gapObjections(evidence, policy),
  ];
  const rule = settings.rules.find(({ when }) => matches(when, evidence));
  const standing = (
    rule ? [ruleObjection(rule, evidence, hits), ...defaults.filter(({ binding }) => binding)] : defaults
  ).map(enforceable);
  const chosen = strictest(standing);

  return {
    action: chosen?.action ?? 'allow',
    cause: chosen?.cause ?? null,
    reason: chosen?.reason ?? null,
    // A category's own message wins even when another is stricter, so that someone in distress is told of help.
    message:
      standing.find(({ action, message }) => message && isFlagged(action))?.message ?? settings.safe_message,
    tier: highestTier(hits.map(({ tier }) => tier ?? null)),
    hits: hits.map(({ cause }) => cause),
    rule,
    redactions: mergeSpans(standing.flatMap(({ action, spans = [] }) => (action === 'redact' ? spans : []))),
    failedClosed: chosen?.cause === DETECTOR_FAILURE,
  };
}
