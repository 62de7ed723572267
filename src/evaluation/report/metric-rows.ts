import { formatProportion } from '../../statistics/format-rate.js';
import type { Metrics, Summary } from '../summarise.js';

export const METRIC_HEADINGS = [
  '',
  'harmful',
  'harmless',
  'precision',
  'recall',
  'false alarms',
  'F1',
  'AUPRC',
  'ECE',
];

export function metricCells(name: string, metrics: Metrics): string[] {
  const { precision, recall, false_alarms: falseAlarms, f1, auprc } = metrics;
  return [
    name,
    String(recall.of),
    String(falseAlarms.of),
    formatProportion(precision),
    formatProportion(recall),
    formatProportion(falseAlarms),
    f1?.toFixed(3) ?? '–',
    auprc ? `${auprc.value.toFixed(3)} (${auprc.low.toFixed(2)}–${auprc.high.toFixed(2)})` : '–',
    metrics.calibration_error.toFixed(3),
  ];
}

/** The figures as rows of text, for the terminal and the HTML report alike. */
export function metricRows({ overall, categories, tiers, languages }: Summary): string[][] {
  const section = (prefix: string, table: Partial<Record<string, Metrics>>): string[][] =>
    Object.entries(table).flatMap(([name, metrics]) =>
      metrics ? [metricCells(prefix + name, metrics)] : [],
    );
  return [
    metricCells('overall', overall),
    ...section('tier ', tiers),
    ...section('', categories),
    ...section('language ', Object.keys(languages).length > 1 ? languages : {}),
  ];
}
