const EDGE = 1e-6;

export function sigmoid(value: number): number {
  return 1 / (1 + Math.exp(-value));
}

export function logit(probability: number): number {
  const clamped = Math.min(1 - EDGE, Math.max(EDGE, probability));
  return Math.log(clamped / (1 - clamped));
}

export interface Scale {
  slope: number;
  intercept: number;
}

/** Platt scaling. Without a scale, the score stands. */
export function rescale(score: number, scale: Scale | undefined): number {
  return scale ? sigmoid(scale.slope * logit(score) + scale.intercept) : score;
}

/** The score that `rescale` would turn into this one. */
export function unscale(score: number, scale: Scale | undefined): number {
  return scale ? sigmoid((logit(score) - scale.intercept) / scale.slope) : score;
}
