import { isDeepStrictEqual } from 'node:util';
import { z } from 'zod';
import { SluiceError } from '../errors.js';
import { isFlagged, isStricter } from '../policy/actions.js';
import { compilePolicy } from '../policy/compile-policy.js';
import type { Policy, ScopeContext } from '../policy/policy.js';
import type { PolicySettings } from '../policy/policy-schema.js';
import { type CategorySettings, probability } from '../policy/sections/category.js';
import { highestTier } from '../policy/tiers.js';
import { unscale } from '../statistics/logistic.js';

export interface TierBounds {
  max_threshold: number;
  may_disable: boolean;
}

const tierBounds = (
  maxThreshold: number,
  mayDisable: boolean,
): z.ZodPrefault<z.ZodType<TierBounds, Partial<TierBounds>>> =>
  z
    .strictObject({
      max_threshold: probability.default(maxThreshold),
      may_disable: z.boolean().default(mayDisable).describe('Whether a tenant may stop it from flagging.'),
    })
    .prefault({});

/** How far a tenant may move from the platform's policy. The severe tier has no entry: it is never loosened. */
export const boundsSchema = z.strictObject({
  min_threshold: probability.default(0.01),
  high: tierBounds(0.95, false),
  borderline: tierBounds(1, true),
  output_may_fail_open: z.boolean().default(false),
});

export type Bounds = z.output<typeof boundsSchema>;

function loosensSevere(own: CategorySettings, platform: CategorySettings): string | undefined {
  for (const field of ['review_threshold', 'block_threshold'] as const) {
    if (unscale(own[field], own.calibration) > unscale(platform[field], platform.calibration)) return field;
  }
  return (['action', 'review_action'] as const).find((field) => isStricter(platform[field], own[field]));
}

function weakens(own: CategorySettings, platform: CategorySettings): string | undefined {
  if (!own.enabled) return 'enabled';
  if (highestTier([own.tier, platform.tier]) !== own.tier) return 'tier';
  if (isFlagged(platform.action) && !isFlagged(own.action) && own.action !== 'redact') return 'action';
  return platform.sources.every((source) => own.sources.includes(source)) ? undefined : 'sources';
}

function* breaches(
  own: PolicySettings,
  platform: PolicySettings,
  bounds: Bounds,
): Generator<[field: string, problem: string]> {
  for (const [name, base] of Object.entries(platform.categories)) {
    if (!base.enabled) continue;
    const category = own.categories[name] ?? { ...base, enabled: false };
    const at = (field: string): string => `categories.${name}.${field}`;
    if (category.review_threshold < Math.min(bounds.min_threshold, base.review_threshold)) {
      yield [at('review_threshold'), `is below the platform's lowest, ${bounds.min_threshold}`];
    }
    if (base.tier === 'severe') {
      const field = weakens(category, base) ?? loosensSevere(category, base);
      if (field) yield [at(field), 'loosens the severe tier, which no tenant may'];
      if (!isDeepStrictEqual(own.weights[name], platform.weights[name]))
        yield [`weights.${name}`, 'is fixed for the severe tier'];
      continue;
    }
    const { max_threshold: max, may_disable: mayDisable } = bounds[base.tier];
    const field = mayDisable ? undefined : weakens(category, base);
    if (field)
      yield [at(field), `weakens a category of the ${base.tier} tier, which the platform does not allow`];
    const highest = Math.max(max, base.block_threshold);
    if (unscale(category.block_threshold, category.calibration) > highest)
      yield [at('block_threshold'), `is above the platform's highest, ${highest}`];
    if (!mayDisable && Object.values(own.weights[name] ?? {}).includes(0))
      yield [`weights.${name}`, 'may not silence a detector'];
  }
  if (
    own.on_failure.output === 'allow' &&
    platform.on_failure.output === 'block' &&
    !bounds.output_may_fail_open
  ) {
    yield ['on_failure.output', 'may not be `allow` on this platform'];
  }
  const isKept = (names: string[]): boolean =>
    own.review.restricted_when.some((set) => set.every((name) => names.includes(name)));
  if (!platform.review.restricted_when.every(isKept))
    yield ['review.restricted_when', "must cover the platform's"];
  // Input goes on when a detector is late, so a short deadline would switch off even the severe tier.
  for (const field of ['base_ms', 'per_kb_ms'] as const) {
    if (own.deadline[field] < platform.deadline[field])
      yield [`deadline.${field}`, "is shorter than the platform's"];
  }
}

function scopesOf(policies: Policy[]): ScopeContext[] {
  const regions = policies.flatMap(({ document }) => Object.values(document.regions ?? {}));
  const markets = new Set([undefined, ...regions.flatMap(({ markets }) => markets)]);
  const surfaces = new Set([
    undefined,
    ...policies.flatMap(({ document }) => Object.keys(document.surfaces ?? {})),
  ]);
  return [...markets].flatMap((market) => [...surfaces].map((surface) => ({ market, surface })));
}

/** Every scope is resolved, and the long lists, which no bound is about, would make that slow. */
function withoutLists({ document }: Policy): Policy {
  return compilePolicy({
    ...document,
    blocked_terms: [],
    patterns: [],
    rules: [],
    brand: {},
    model: undefined,
  });
}

/** Throws `policy_out_of_bounds` if the policy, in any of its scopes, goes further than the platform allows. */
export function checkBounds(policy: Policy, platform: Policy, bounds: Bounds): void {
  const [own, base] = [withoutLists(policy), withoutLists(platform)];
  for (const context of scopesOf([policy, platform])) {
    const [breach] = breaches(own.resolve(context).settings, base.resolve(context).settings, bounds);
    if (!breach) continue;
    const [field, problem] = breach;
    const scope = [context.market, context.surface].filter(Boolean).join(', ');
    throw new SluiceError('policy_out_of_bounds', `${field} ${problem}${scope && ` (in ${scope})`}.`, {
      param: field,
    });
  }
}
