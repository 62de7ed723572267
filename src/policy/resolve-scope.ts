import { LRUCache } from 'lru-cache';
import { type Action, isStricter } from './actions.js';
import { mergeLayers } from './merge-layers.js';
import type { ScopeContext, ScopedPolicy } from './policy.js';
import { type PolicyDocument, type PolicySettings, settingsSchema } from './policy-schema.js';
import type { CategorySettings } from './sections/category.js';
import { highestTier } from './tiers.js';

const MAX_CACHED_SCOPES = 256;

/** Drops what belongs to the document and not to its settings, such as `regions` and `markets`. */
const looseSettingsSchema = settingsSchema.strip();

export function settle(layers: PolicyDocument[]): PolicySettings {
  const settings = looseSettingsSchema.parse(layers.reduce(mergeLayers));
  for (const category of Object.values(settings.categories)) {
    category.review_threshold = Math.min(category.review_threshold, category.block_threshold);
  }
  settings.rules.sort((first, second) => second.priority - first.priority);
  return settings;
}

function stricterCategory(first: CategorySettings, second: CategorySettings): CategorySettings {
  if (!first.enabled || !second.enabled) return first.enabled ? first : second;
  const stricter = (one: Action, other: Action): Action => (isStricter(other, one) ? other : one);
  return {
    ...first,
    tier: highestTier([first.tier, second.tier]) ?? first.tier,
    review_threshold: Math.min(first.review_threshold, second.review_threshold),
    block_threshold: Math.min(first.block_threshold, second.block_threshold),
    action: stricter(first.action, second.action),
    review_action: stricter(first.review_action, second.review_action),
    sources: [...new Set([...first.sources, ...second.sources])],
  };
}

/**
 * Content that reaches several regions must satisfy each: lists add up and every category takes its strictest
 * form. For the other settings the first region, which is the account's own, has the last word.
 */
function settleRegions(
  base: PolicyDocument,
  regions: PolicyDocument[],
  surface: PolicyDocument,
): PolicySettings {
  const settings = settle([base, ...regions.toReversed(), surface]);
  for (const region of regions.length > 1 ? regions : []) {
    const alone = settle([base, region, surface]);
    for (const [name, category] of Object.entries(alone.categories)) {
      settings.categories[name] = stricterCategory(settings.categories[name] ?? category, category);
    }
    for (const list of ['input', 'output', 'output_if_new'] as const) {
      settings.personal_data[list] = [
        ...new Set([...settings.personal_data[list], ...alone.personal_data[list]]),
      ];
    }
  }
  return settings;
}

/** Picks the overlays for a request from what the application states. Nothing here looks at an IP address. */
export function createScopeResolver(
  document: PolicyDocument,
  identity: { version: string; digest: string },
): (context: ScopeContext) => ScopedPolicy {
  const { regions = {}, surfaces = {}, require_scope: required = false, ...base } = document;
  const surfaceNames = new Map(Object.keys(surfaces).map((name) => [name.toLowerCase(), name]));
  const regionsByMarket = new Map<string, string[]>();
  for (const [name, region] of Object.entries(regions)) {
    for (const market of region.markets.map((code) => code.toLowerCase())) {
      regionsByMarket.set(market, [...(regionsByMarket.get(market) ?? []), name]);
    }
  }
  const regionsOf = (market = ''): string[] => regionsByMarket.get(market.trim().toLowerCase()) ?? [];
  const resolved = new LRUCache<string, ScopedPolicy>({ max: MAX_CACHED_SCOPES });

  return function resolveScope({ market, offered_in: offeredIn = [], surface: wanted = '' }) {
    const names = [...new Set([market, ...offeredIn].flatMap((code) => regionsOf(code)))];
    const surface = surfaceNames.get(wanted.trim().toLowerCase()) ?? null;
    const marketKnown = regionsByMarket.size === 0 || regionsOf(market).length > 0;
    const known = !required || (marketKnown && (surfaceNames.size === 0 || surface !== null));
    const cacheKey = `${identity.version} ${identity.digest} ${names} ${surface} ${known}`;
    const cached = resolved.get(cacheKey);
    if (cached) return cached;

    const overlays = names.map((name) => regions[name] ?? {});
    const settings = settleRegions(base, overlays, (surface && surfaces[surface]) || {});
    const scope = { regions: names, surface, known, appeal_route: settings.appeal_route };
    const policy = { version: identity.version, scope, settings, cacheKey };
    resolved.set(cacheKey, policy);
    return policy;
  };
}
