import { checkPattern } from '../detectors/patterns/check-pattern.js';
import type { FieldPath } from '../documents/read-document.js';
import type { PolicyDocument, PolicySettings } from './policy-schema.js';
import type { Condition } from './sections/rule.js';

export interface PolicyFault {
  path: FieldPath;
  problem: string;
}

const FINDING_CATEGORIES = ['pii', 'secret', 'blocked_term'];

function* conditionFaults(condition: Condition, path: FieldPath, scored: string[]): Generator<PolicyFault> {
  const { all, any, not, score, finding } = condition;
  if (Object.keys(condition).length === 0) yield { path, problem: 'is empty, so it would match everything' };
  if (score && !scored.includes(score.category)) {
    yield { path: [...path, 'score', 'category'], problem: `must be one of ${scored.join(', ')}` };
  }
  if (score && score.at_least === undefined && score.below === undefined) {
    yield { path: [...path, 'score'], problem: 'needs `at_least` or `below`' };
  }
  if (finding && ![...FINDING_CATEGORIES, ...scored].includes(finding.category)) {
    const problem = `must be ${FINDING_CATEGORIES.join(', ')} or a scored category`;
    yield { path: [...path, 'finding', 'category'], problem };
  }
  if (not) yield* conditionFaults(not, [...path, 'not'], scored);
  for (const [key, branches = []] of Object.entries({ all, any })) {
    for (const [index, branch] of branches.entries())
      yield* conditionFaults(branch, [...path, key, index], scored);
  }
}

/** The faults that a schema cannot see, in one layer of a policy, given the settings that it results in. */
export function* layerFaults(layer: PolicyDocument, settings: PolicySettings): Generator<PolicyFault> {
  for (const [name, written] of Object.entries(layer.categories ?? {})) {
    const category = settings.categories[name];
    if (!category) continue;
    if (!category.definition && category.examples.length === 0) {
      const problem = 'is not a built-in category; one of your own needs `examples` or a `definition`';
      yield { path: ['categories', name], problem };
    }
    if ((written.review_threshold ?? 0) > category.block_threshold) {
      const problem = `is above block_threshold (${category.block_threshold})`;
      yield { path: ['categories', name, 'review_threshold'], problem };
    }
  }
  for (const [index, pattern] of (layer.patterns ?? []).entries()) {
    const problem = checkPattern(pattern.regex);
    if (problem) yield { path: ['patterns', index, 'regex'], problem };
  }
  const ids = new Set<string>();
  for (const [index, rule] of (layer.rules ?? []).entries()) {
    if (ids.has(rule.id)) yield { path: ['rules', index, 'id'], problem: 'is used by an earlier rule' };
    ids.add(rule.id);
    yield* conditionFaults(
      rule.when as Condition,
      ['rules', index, 'when'],
      Object.keys(settings.categories),
    );
  }
}
