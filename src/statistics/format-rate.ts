import type { Proportion } from './proportion.js';

export function percent(rate: number | null): string {
  return rate === null ? '–' : `${(rate * 100).toFixed(1)}%`;
}

export function formatProportion({ rate, low, high }: Proportion): string {
  return rate === null ? '–' : `${percent(rate)} (${(low * 100).toFixed(0)}–${(high * 100).toFixed(0)})`;
}
