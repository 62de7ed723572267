import type { Logger } from 'pino';
import type { Clock } from '../clock.js';
import { SluiceError } from '../errors.js';
import { repeat } from '../store/repeat.js';

const SHARE_EVERY_MS = 200;
/** After this long without a use, a bucket is full again and need not be kept. */
const IDLE_MS = 10_000;

/** Counters that replicas share. `add` gives the new total, or nothing while the counters are out of reach. */
export interface SharedCounters {
  add(name: string, amount: number): Promise<number | undefined>;
}

export interface RateLimiter {
  /** Throws `rate_limited`. A second's worth of requests may come at once. */
  take(keyId: string, perSecond: number): void;
  stop(): Promise<void>;
}

interface Bucket {
  tokens: number;
  perSecond: number;
  usedAt: number;
  unshared: number;
  sharedTotal?: number;
}

/** Decides from memory. Other replicas' use is deducted in the background, so no request waits for it. */
export function createRateLimiter(options: {
  clock: Clock;
  logger: Logger;
  counters?: SharedCounters;
}): RateLimiter {
  const { clock, logger, counters } = options;
  const buckets = new Map<string, Bucket>();

  async function share([keyId, bucket]: [string, Bucket]): Promise<void> {
    if (clock() - bucket.usedAt > IDLE_MS) buckets.delete(keyId);
    const { unshared, sharedTotal } = bucket;
    bucket.unshared = 0;
    bucket.sharedTotal = await counters?.add(keyId, unshared);
    if (sharedTotal === undefined || bucket.sharedTotal === undefined) return;
    const usedElsewhere = Math.max(0, bucket.sharedTotal - sharedTotal - unshared);
    bucket.tokens = Math.max(-bucket.perSecond, bucket.tokens - usedElsewhere);
  }

  async function shareAll(): Promise<void> {
    await Promise.all(Array.from(buckets, share));
  }

  const sharing = repeat({
    name: 'Sharing rate limits',
    everyMs: counters ? SHARE_EVERY_MS : IDLE_MS,
    logger,
    run: shareAll,
  });
  return {
    stop: sharing.stop,
    take(keyId, perSecond) {
      const now = clock();
      const bucket = buckets.get(keyId) ?? { tokens: perSecond, perSecond, usedAt: now, unshared: 0 };
      buckets.set(keyId, bucket);
      bucket.tokens = Math.min(
        perSecond,
        bucket.tokens + (Math.max(0, now - bucket.usedAt) * perSecond) / 1000,
      );
      bucket.usedAt = now;
      if (bucket.tokens < 1) {
        const retryAfterSeconds = (1 - bucket.tokens) / perSecond;
        throw new SluiceError('rate_limited', `This key is limited to ${perSecond} requests a second.`, {
          retryAfterSeconds,
        });
      }
      bucket.tokens--;
      bucket.unshared++;
    },
  };
}
