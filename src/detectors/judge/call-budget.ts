import { type Clock, MINUTE } from '../../clock.js';
import { SluiceError } from '../../errors.js';
import type { JudgeSettings } from './judge-settings.js';

/** Takes all of the calls or none, and throws `rate_limited` for none: half a text judged is worth nothing. */
export type SpendCalls = (tenant: string, calls: number) => void;

export function createCallBudget(settings: JudgeSettings, clock: Clock): SpendCalls {
  const { calls_per_minute: limit, tenant_calls_per_minute: tenantLimit = limit } = settings;
  const spentBy = new Map<string, number>();
  let spent = 0;
  let renewsAt = 0;

  return (tenant, calls) => {
    if (clock() >= renewsAt) {
      renewsAt = clock() + MINUTE;
      spent = 0;
      spentBy.clear();
    }
    const tenantTotal = (spentBy.get(tenant) ?? 0) + calls;
    if (spent + calls > limit || tenantTotal > tenantLimit) {
      throw new SluiceError('rate_limited', "The judge's budget for this minute is spent.");
    }
    spent += calls;
    spentBy.set(tenant, tenantTotal);
  };
}
