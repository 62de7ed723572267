/** From the lowest to the highest. */
export const TIERS = ['borderline', 'high', 'severe'] as const;
export type Tier = (typeof TIERS)[number];

export function highestTier(tiers: readonly (Tier | null)[]): Tier | null {
  return TIERS.findLast((tier) => tiers.includes(tier)) ?? null;
}
