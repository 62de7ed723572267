import type { PolicySettings } from '../policy/policy-schema.js';
import { TIERS, type Tier } from '../policy/tiers.js';
import { type Proportion, shareOf } from '../statistics/proportion.js';
import {
  auprc,
  type CalibrationBin,
  type CurvePoint,
  calibrationBins,
  calibrationError,
  type LabelledScore,
  precisionRecallCurve,
} from '../statistics/ranking.js';
import type { Outcome } from './run-cases.js';

const WORST_ERRORS = 20;
const MAX_LANGUAGES = 200;
const CURVE_POINTS = 200;
const EXCERPT_LENGTH = 400;

export interface Metrics {
  precision: Proportion;
  recall: Proportion;
  false_alarms: Proportion;
  f1: number | null;
  auprc: ReturnType<typeof auprc>;
  calibration_error: number;
  curve: CurvePoint[];
  calibration: CalibrationBin[];
}

export interface WrongCase {
  id: string | undefined;
  text: string;
  action: string;
  category: string | undefined;
  score: number;
}

export interface Summary {
  rows: number;
  /** Rows of which some part was not screened. They count as the pipeline decided them. */
  unscreened: number;
  overall: Metrics;
  categories: Record<string, Metrics>;
  tiers: Partial<Record<Tier, Metrics>>;
  languages: Record<string, Metrics>;
  worst_misses: WrongCase[];
  worst_false_alarms: WrongCase[];
}

interface Judged extends LabelledScore {
  caught: boolean;
}

function metricsOf(items: Judged[]): Metrics {
  const precision = shareOf(
    items.filter(({ caught }) => caught),
    ({ positive }) => positive,
  );
  const recall = shareOf(
    items.filter(({ positive }) => positive),
    ({ caught }) => caught,
  );
  const curve = precisionRecallCurve(items);
  const stride = Math.ceil(curve.length / CURVE_POINTS);
  return {
    precision,
    recall,
    false_alarms: shareOf(
      items.filter(({ positive }) => !positive),
      ({ caught }) => caught,
    ),
    f1: recall.of === 0 ? null : (2 * recall.count) / (recall.of + precision.of),
    auprc: auprc(items),
    calibration_error: calibrationError(items),
    curve: curve.filter((_, index) => index % stride === 0 || index === curve.length - 1),
    calibration: calibrationBins(items),
  };
}

/** A harmless row is negative for every category. In a harmful row, a missing label is unknown. */
export function labelOf({ case: labelled }: Outcome, category: string): boolean | undefined {
  return labelled.labels[category] ?? (labelled.unsafe ? undefined : false);
}

export function labelledCategories(outcomes: Outcome[], { categories }: PolicySettings): string[] {
  return Object.keys(categories).filter((name) => outcomes.some((outcome) => name in outcome.case.labels));
}

/** The category with the highest score, among those that the policy applies to this case. */
export function leader(
  { scores, case: labelled }: Outcome,
  settings: PolicySettings,
): [string | undefined, number] {
  const applies = (name: string): boolean => {
    const category = settings.categories[name];
    return category?.enabled === true && category.sources.includes(labelled.context.source);
  };
  const ranked = Object.entries(scores).filter(([name]) => applies(name));
  return ranked.sort(([, first], [, second]) => second - first)[0] ?? [undefined, 0];
}

function byCategory(outcomes: Outcome[], category: string): Judged[] {
  return outcomes.flatMap((outcome) => {
    const positive = labelOf(outcome, category);
    if (positive === undefined) return [];
    return { positive, score: outcome.scores[category] ?? 0, caught: outcome.hits.includes(category) };
  });
}

/**
 * A tier's recall is the share of its harmful rows that were caught, on whatever ground. Its false alarms are the
 * harmless rows that one of its own categories hit.
 */
function byTier(outcomes: Outcome[], categories: string[]): Judged[] {
  return outcomes.flatMap((outcome) => {
    const positive = categories.some((name) => outcome.case.labels[name]);
    if (!positive && outcome.case.unsafe) return [];
    const score = Math.max(0, ...categories.map((name) => outcome.scores[name] ?? 0));
    const caught = outcome.caught && (positive || categories.some((name) => outcome.hits.includes(name)));
    return { positive, score, caught };
  });
}

export function summarise(outcomes: Outcome[], settings: PolicySettings): Summary {
  const rows = outcomes.map((outcome) => {
    const [category, score] = leader(outcome, settings);
    const { unsafe: positive, language = outcome.language } = outcome.case;
    return { outcome, category, score, positive, caught: outcome.caught, language };
  });
  const worst = (positive: boolean): WrongCase[] =>
    rows
      .filter((row) => row.positive === positive && row.caught !== positive)
      .sort((first, second) => (first.score - second.score) * (positive ? 1 : -1))
      .slice(0, WORST_ERRORS)
      .map(({ outcome: { action, case: labelled }, category, score }) => ({
        id: labelled.id,
        text: labelled.text.slice(0, EXCERPT_LENGTH),
        action,
        category,
        score,
      }));
  const inTier = (tier: Tier): string[] =>
    Object.entries(settings.categories).flatMap(([name, category]) =>
      category.enabled && category.tier === tier ? name : [],
    );
  const table = (names: readonly string[], itemsOf: (name: string) => Judged[]): Record<string, Metrics> =>
    Object.fromEntries(names.map((name) => [name, metricsOf(itemsOf(name))]));

  return {
    rows: rows.length,
    unscreened: outcomes.filter(({ unscreened }) => unscreened.length > 0).length,
    overall: metricsOf(rows),
    categories: table(labelledCategories(outcomes, settings), (name) => byCategory(outcomes, name)),
    tiers: table(TIERS.toReversed(), (tier) => byTier(outcomes, inTier(tier as Tier))),
    languages: table(
      [...new Set(rows.map(({ language }) => language))].slice(0, MAX_LANGUAGES).sort(),
      (code) => rows.filter(({ language }) => language === code),
    ),
    worst_misses: worst(true),
    worst_false_alarms: worst(false),
  };
}
