import { proportion } from '../statistics/proportion.js';
import { type Counts, ofKind, total } from './counts.js';

const MIN_FLAGGED = 10;
const MIN_USUAL_DECISIONS = 100;
/** Keeps a tenant that has never blocked anything from being alerted by its first few blocks. */
const LEAST_USUAL_RATE = 0.005;

export interface Spike {
  rate: number;
  usual_rate: number;
  /** One source and category points to an attack. A rise in all of them, just after a release, to a regression. */
  breakdown: { source: string; category: string; count: number; rate: number; usual_rate: number }[];
}

/** Whether the share of flagged decisions is surely `factor` times the usual one. */
export function findSpike(recent: Counts, usual: Counts, factor: number): Spike | undefined {
  const [flagged, usuallyFlagged] = [ofKind(recent, 'flagged'), ofKind(usual, 'flagged')];
  const [decisions, usualDecisions] = [total(ofKind(recent, 'action')), total(ofKind(usual, 'action'))];
  if (total(flagged) < MIN_FLAGGED || usualDecisions < MIN_USUAL_DECISIONS) return undefined;
  const usualRate = total(usuallyFlagged) / usualDecisions;
  if (proportion(total(flagged), decisions).low < factor * Math.max(LEAST_USUAL_RATE, usualRate))
    return undefined;

  const breakdown = Object.entries(flagged).map(([label, count]) => {
    const [source = '', category = ''] = label.split(':');
    return {
      source,
      category,
      count,
      rate: count / decisions,
      usual_rate: (usuallyFlagged[label] ?? 0) / usualDecisions,
    };
  });
  return {
    rate: total(flagged) / decisions,
    usual_rate: usualRate,
    breakdown: breakdown.sort((first, second) => second.count - first.count),
  };
}
