import { CATEGORIES } from '../../detectors/categories.js';
import { PERSONAL_DATA_TYPES } from '../../detectors/personal-data-types.js';
import { mergeLayers } from '../merge-layers.js';
import type { PolicyDocument, PresetName } from '../policy-schema.js';
import { DEFAULT_CATEGORIES } from './default-categories.js';
import { DEFAULT_THRESHOLDS, MINORS_THRESHOLD_FACTOR } from './thresholds.js';

function categoriesAt(factor: number): PolicyDocument {
  const scaled = (threshold: number): number => Number((threshold * factor).toFixed(3));
  const entries = CATEGORIES.map((name) => {
    const [review, block] = DEFAULT_THRESHOLDS[name];
    const thresholds = { review_threshold: scaled(review), block_threshold: scaled(block) };
    return [name, { ...DEFAULT_CATEGORIES[name], ...thresholds }];
  });
  return { categories: Object.fromEntries(entries) };
}

const defaults = categoriesAt(1);

export const PRESETS: Record<PresetName, PolicyDocument> = {
  default: defaults,
  privacy: mergeLayers(defaults, {
    personal_data: { input: [...PERSONAL_DATA_TYPES, 'secret'], restore: true },
  }),
  minors: mergeLayers(categoriesAt(MINORS_THRESHOLD_FACTOR), {
    categories: {
      profanity: { enabled: true },
      sexual: { tier: 'high' },
      'violence/graphic': { tier: 'high' },
    },
    withhold_escalated_input: true,
  }),
  marketplace: mergeLayers(defaults, {
    categories: { spam: { enabled: true }, counterfeit: { enabled: true } },
    surfaces: { chat: {}, listing: { may_stay_pending: true } },
  }),
};
