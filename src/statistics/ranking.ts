import { seededRandom } from './seeded-random.js';

const BOOTSTRAP_ROUNDS = 200;
const CALIBRATION_BINS = 10;

export interface LabelledScore {
  score: number;
  positive: boolean;
}

export interface CurvePoint {
  threshold: number;
  precision: number;
  recall: number;
}

export interface CalibrationBin {
  score: number;
  observed: number;
  count: number;
}

function descending(items: readonly LabelledScore[]): LabelledScore[] {
  return items.toSorted((first, second) => second.score - first.score);
}

/** Tied scores make one point, so that the order of the rows cannot flatter the curve. */
function curveOf(sorted: readonly LabelledScore[], weights?: Uint32Array): CurvePoint[] {
  const weightOf = (index: number): number => weights?.[index] ?? 1;
  const positives = sorted.reduce((sum, { positive }, index) => sum + (positive ? weightOf(index) : 0), 0);
  const points: CurvePoint[] = [];
  let caught = 0;
  let flagged = 0;
  for (const [index, { score, positive }] of positives > 0 ? sorted.entries() : []) {
    flagged += weightOf(index);
    caught += positive ? weightOf(index) : 0;
    if (sorted[index + 1]?.score === score || flagged === 0) continue;
    points.push({ threshold: score, precision: caught / flagged, recall: caught / positives });
  }
  return points;
}

/** From the highest threshold down. Empty where nothing is positive. */
export function precisionRecallCurve(items: readonly LabelledScore[]): CurvePoint[] {
  return curveOf(descending(items));
}

function areaUnder(curve: CurvePoint[]): number {
  return curve.reduce(
    (area, point, index) => area + point.precision * (point.recall - (curve[index - 1]?.recall ?? 0)),
    0,
  );
}

/** Average precision, with a seeded 95% bootstrap interval. Null unless both classes are present. */
export function auprc(items: readonly LabelledScore[]): { value: number; low: number; high: number } | null {
  if (items.every(({ positive }) => positive) || !items.some(({ positive }) => positive)) return null;
  const sorted = descending(items);
  const random = seededRandom(1);
  const resampled = Array.from({ length: BOOTSTRAP_ROUNDS }, () => {
    const weights = new Uint32Array(sorted.length);
    for (let draw = 0; draw < sorted.length; draw++) {
      const index = Math.floor(random() * sorted.length);
      weights[index] = (weights[index] ?? 0) + 1;
    }
    return curveOf(sorted, weights);
  });
  const areas = resampled
    .filter((curve) => curve.length > 0)
    .map(areaUnder)
    .sort((first, second) => first - second);
  const quantile = (share: number): number => areas[Math.floor(share * (areas.length - 1))] ?? 0;
  return { value: areaUnder(curveOf(sorted)), low: quantile(0.025), high: quantile(0.975) };
}

export function calibrationBins(items: readonly LabelledScore[]): CalibrationBin[] {
  const binOf = (score: number): number =>
    Math.min(CALIBRATION_BINS - 1, Math.floor(score * CALIBRATION_BINS));
  return Array.from({ length: CALIBRATION_BINS }, (_, bin) =>
    items.filter(({ score }) => binOf(score) === bin),
  )
    .filter((members) => members.length > 0)
    .map((members) => ({
      score: members.reduce((sum, { score }) => sum + score, 0) / members.length,
      observed: members.filter(({ positive }) => positive).length / members.length,
      count: members.length,
    }));
}

/** The expected calibration error: how far, on average, a score is from the rate that it claims. */
export function calibrationError(items: readonly LabelledScore[]): number {
  return calibrationBins(items).reduce(
    (sum, { score, observed, count }) => sum + (Math.abs(score - observed) * count) / items.length,
    0,
  );
}
