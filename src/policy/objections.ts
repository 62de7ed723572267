import type { Finding } from '../detectors/detector.js';
import { directionOf } from '../detectors/screen-context.js';
import type { Action } from './actions.js';
import type { Facts } from './match-condition.js';
import type { ScopedPolicy } from './policy.js';
import type { PolicySettings } from './policy-schema.js';
import type { Tier } from './tiers.js';

/** Everything that is known about a text when policy is asked. */
export interface Evidence extends Facts {
  unscreened: string[];
  /** One entry for each local detector that failed: what it would have found. */
  failures: (readonly string[])[];
  /** Whether the request held the value of this finding. */
  wasInRequest(finding: Finding): boolean;
  precedent?: Precedent | undefined;
}

/** Content that a reviewer confirmed as bad, which this text repeats or resembles. */
export interface Precedent {
  caseId: string;
  exact: boolean;
}

/** One ground for not simply allowing a text. */
export interface Objection {
  action: Action;
  cause: string;
  reason: string;
  tier?: Tier;
  score?: number;
  message?: string | undefined;
  /** What `redact` masks. */
  spans?: Finding[];
  /** No rule overrides it. */
  binding?: boolean;
}

export const DETECTOR_FAILURE = 'detector_failure';

export function categoryObjections(
  { scores, findings, context }: Evidence,
  { settings, scope }: ScopedPolicy,
): Objection[] {
  const objections: Objection[] = [];
  for (const name in scores) {
    const category = Object.hasOwn(settings.categories, name) ? settings.categories[name] : undefined;
    const score = scores[name] ?? 0;
    if (!category?.enabled || score < category.review_threshold) continue;
    const certain = score >= category.block_threshold;
    const action = certain ? category.action : category.review_action;
    if (action === 'allow' || !category.sources.includes(context.source)) continue;
    const label = name.replace('/', ', ').replaceAll('_', ' ');
    objections.push({
      action,
      cause: name,
      reason: `This content ${certain ? 'goes' : 'may go'} against the content policy (${label}).`,
      tier: category.tier,
      score,
      message: category.message,
      spans: findings.filter((finding) => finding.category === name),
      binding: category.tier === 'severe' || scope.incidents?.includes(name),
    });
  }
  return objections.sort((first, second) => (second.score ?? 0) - (first.score ?? 0));
}

export function termObjections({ findings }: Evidence, settings: PolicySettings): Objection[] {
  const spansByType = new Map<string, Finding[]>();
  for (const finding of findings) {
    if (finding.category !== 'blocked_term') continue;
    const spans = spansByType.get(finding.type) ?? [];
    spansByType.set(finding.type, spans);
    spans.push(finding);
  }
  return Array.from(spansByType, ([type, spans]) => ({
    action: settings.patterns.find(({ name }) => name === type)?.action ?? settings.blocked_terms_action,
    cause: 'blocked_term',
    reason: 'This content contains a term that is not allowed here.',
    spans,
  }));
}

export function personalDataObjections(evidence: Evidence, settings: PolicySettings): Objection[] {
  const direction = directionOf(evidence.context.source);
  const always: string[] = settings.personal_data[direction];
  const ifNew: string[] = direction === 'output' ? settings.personal_data.output_if_new : [];
  const spans = evidence.findings.filter((finding) => {
    if (finding.category !== 'pii' && finding.category !== 'secret') return false;
    const type = finding.category === 'secret' ? 'secret' : finding.type;
    return always.includes(type) || (ifNew.includes(type) && !evidence.wasInRequest(finding));
  });
  if (!spans[0]) return [];
  const reason = 'Personal data or secrets in this content were masked.';
  return [{ action: 'redact', cause: spans[0].category, reason, spans, binding: true }];
}

export function precedentObjections({ precedent }: Evidence): Objection[] {
  if (!precedent) return [];
  const { exact } = precedent;
  const reason = `This content ${exact ? 'repeats' : 'resembles'} content that a reviewer removed.`;
  return [
    { action: exact ? 'block' : 'escalate', cause: exact ? 'confirmed_bad' : 'near_duplicate', reason },
  ];
}

/** What follows from not knowing: a gap in coverage, an unknown scope, a detector that failed. */
export function gapObjections(evidence: Evidence, { settings, scope }: ScopedPolicy): Objection[] {
  const objections: Objection[] = [];
  const reason = 'This content could not be fully checked.';
  for (const kind of ['language', 'media'] as const) {
    if (!evidence.unscreened.some((gap) => gap.startsWith(`${kind}:`))) continue;
    objections.push({ action: settings.on_unscreened[kind], cause: 'unscreened', reason });
  }
  if (!scope.known) {
    const reason = 'This content is held because its market or surface is not known.';
    objections.push({ action: 'escalate', cause: 'unknown_scope', reason, binding: true });
  }
  const direction = directionOf(evidence.context.source);
  const { [direction]: always, output_if_new: ifNew } = settings.personal_data;
  const mustMask: string[] = direction === 'output' ? [...always, ...ifNew] : always;
  const closes = (missed: readonly string[]): boolean =>
    settings.on_failure[direction] === 'block' || missed.some((type) => mustMask.includes(type));
  if (evidence.failures.some(closes)) {
    objections.push({ action: 'block', cause: DETECTOR_FAILURE, reason, binding: true });
  }
  return objections;
}
