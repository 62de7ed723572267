import type { PolicyDocument } from './policy-schema.js';

type Layer = Record<string, unknown>;

/** Lists that a later layer adds to. It replaces any other list. */
const ADDITIVE_LISTS = new Set([
  'blocked_terms',
  'patterns',
  'rules',
  'competitors',
  'denied_topics',
  'deny',
  'high_impact',
]);

function isLayer(value: unknown): value is Layer {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

function mergeValue(key: string, below: unknown, above: unknown): unknown {
  if (isLayer(below) && isLayer(above)) return merge(below, above);
  // The later layer's entries go first, so that its rules win a tie in priority.
  if (ADDITIVE_LISTS.has(key) && Array.isArray(below) && Array.isArray(above)) return above.concat(below);
  return above ?? below;
}

function merge(below: Layer, above: Layer): Layer {
  const merged = new Map(Object.entries(below));
  for (const [key, value] of Object.entries(above)) merged.set(key, mergeValue(key, merged.get(key), value));
  return Object.fromEntries(merged);
}

/** Lays one policy layer over another. To configure a category is to enable it, unless the layer says not. */
export function mergeLayers(below: PolicyDocument, above: PolicyDocument): PolicyDocument {
  const named = Object.entries(above.categories ?? {}).map(([name, own]) => [
    name,
    { enabled: true, ...own },
  ]);
  return merge(below, { ...above, categories: Object.fromEntries(named) });
}
