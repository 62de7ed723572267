import type { ScopedPolicy } from '../policy/policy.js';
import type { PolicySettings } from '../policy/policy-schema.js';
import type { Tier } from '../policy/tiers.js';
import type { Verdict } from '../screening/verdict.js';
import { type CaseTerms, type NewCase, SEVERITIES, type Severity } from './case.js';

const TIER_SEVERITY: Record<Tier, Severity> = { severe: 'critical', high: 'high', borderline: 'normal' };

/** Apparent child abuse, credible imminent harm, or a rule or a signature that says so. */
export function isRestricted({ route, result }: Verdict, { review, categories }: PolicySettings): boolean {
  if (route === 'restricted') return true;
  if (result.tier === null) return false;
  const isCertain = (name: string): boolean =>
    result.categories[name] === true &&
    (result.category_scores[name] ?? 0) >= (categories[name]?.block_threshold ?? 1);
  return (
    result.categories['sexual/minors'] === true ||
    review.restricted_when.some((names) => names.every(isCertain))
  );
}

export function termsFor(settings: PolicySettings, cause: string | null, tier: Tier | null): CaseTerms {
  const { default_action: defaultAction, second_reviewer, retention_days, label_days } = settings.review;
  return {
    clause: settings.categories[cause ?? '']?.definition || null,
    default_action: tier === 'severe' ? 'block' : defaultAction,
    second_reviewer,
    retention_days,
    label_days,
  };
}

function severityFor({ result, route }: Verdict, { scope }: ScopedPolicy): Severity {
  const byTier = SEVERITIES.indexOf(result.tier ? TIER_SEVERITY[result.tier] : 'normal');
  const byRoute = route === 'urgent' ? Math.min(byTier, SEVERITIES.indexOf('high')) : byTier;
  const inIncident = scope.incidents?.some((name) => result.categories[name]);
  return SEVERITIES[inIncident ? byRoute - 1 : byRoute] ?? 'critical';
}

/** The case that a verdict calls for, if any. `chance` is a random number from 0 up to 1. */
export function triage(
  verdict: Verdict,
  policy: ScopedPolicy,
  chance: number,
): Pick<NewCase, 'kind' | 'route' | 'severity'> | undefined {
  const { action, flagged } = verdict.result;
  const { review } = policy.settings;
  if (verdict.route === 'restricted')
    return { kind: 'escalation', route: 'restricted', severity: 'critical' };
  if (action === 'escalate') {
    const severity = severityFor(verdict, policy);
    const route = severity === 'critical' || severity === 'high' ? 'urgent' : 'standard';
    return { kind: 'escalation', route, severity };
  }
  const sampled = !verdict.failedClosed && chance < (flagged ? review.sample_blocked : review.sample_allowed);
  return sampled ? { kind: 'sample', route: 'standard', severity: 'low' } : undefined;
}
