import { isFlagged } from '../policy/actions.js';
import type { ScopedPolicy } from '../policy/policy.js';
import type { Tables } from '../store/tables.js';

export type IncidentRow = Tables['incidents'];

const tightened = new WeakMap<ScopedPolicy, ScopedPolicy>();

/** A policy under its running incidents. They only ever make it stricter. */
export function tighten(policy: ScopedPolicy, incidents: IncidentRow[]): ScopedPolicy {
  if (incidents.length === 0) return policy;
  const cacheKey = `${policy.cacheKey} ${incidents.map(({ id }) => id)}`;
  const known = tightened.get(policy);
  if (known?.cacheKey === cacheKey) return known;

  const categories = { ...policy.settings.categories };
  for (const { category: name, review_threshold: review, block_threshold: block } of incidents) {
    const category = categories[name];
    if (!category) continue;
    categories[name] = {
      ...category,
      enabled: true,
      review_threshold: Math.min(category.review_threshold, review, block),
      block_threshold: Math.min(category.block_threshold, block),
      action: isFlagged(category.action) ? category.action : 'block',
      review_action: isFlagged(category.review_action) ? category.review_action : 'escalate',
    };
  }
  const scope = { ...policy.scope, incidents: [...new Set(incidents.map(({ category }) => category))] };
  const result = { ...policy, cacheKey, scope, settings: { ...policy.settings, categories } };
  tightened.set(policy, result);
  return result;
}
