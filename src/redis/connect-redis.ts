import { SluiceError } from '../errors.js';
import { loggable } from '../logger.js';
import type { SharedCache } from '../screening/detection-cache.js';
import { decrypt, encrypt } from '../store/cipher.js';
import type { Store } from '../store/store.js';
import type { SharedCounters } from '../tenants/rate-limiter.js';

const TIMEOUT_MS = 100;
/** After a failure Redis is left alone for this long, so that a hung server does not slow every request. */
const REST_MS = 1000;
const MAX_QUEUED_COMMANDS = 10_000;
const CACHE_SECONDS = 3600;
const COUNTER_SECONDS = 60;

export interface Redis {
  cache: SharedCache;
  counters: SharedCounters;
  close(): Promise<void>;
}

/** Connects in the background, and again after a loss. Until then every call finds nothing, and none throws. */
export async function connectRedis({ url, store }: { url: string; store: Store }): Promise<Redis> {
  if (!/^rediss?:\/\//.test(url) || !URL.canParse(url)) {
    throw new SluiceError('invalid_config', 'The Redis URL must begin with redis:// or rediss://.');
  }
  const { createClient } = await import('@redis/client');
  const client = createClient({
    url,
    disableOfflineQueue: true,
    commandsQueueMaxLength: MAX_QUEUED_COMMANDS,
    socket: { reconnectStrategy: () => REST_MS },
  });
  // Entries are encrypted, so that whoever can write to Redis cannot plant a clean verdict.
  const cacheKey = store.deriveKey('shared cache');
  const prefix = `sluice:${store.deriveKey('redis prefix').toString('hex', 0, 6)}`;
  let restUntil = 0;
  let warned = false;

  function warn(error: unknown): void {
    if (!warned)
      store.logger.warn(
        { error: loggable(error) },
        'Redis is out of reach; caches and rate limits are local',
      );
    warned = true;
  }

  async function attempt<Result>(command: () => Promise<Result>): Promise<Result | undefined> {
    if (!client.isReady || performance.now() < restUntil) return undefined;
    let timer: NodeJS.Timeout | undefined;
    const timeout = new Promise<never>((_resolve, reject) => {
      timer = setTimeout(reject, TIMEOUT_MS);
    });
    try {
      return await Promise.race([command(), timeout]);
    } catch {
      restUntil = performance.now() + REST_MS;
      return undefined;
    } finally {
      clearTimeout(timer);
    }
  }

  client.on('error', warn).on('ready', () => {
    warned = false;
  });
  client.connect().catch(warn);

  return {
    cache: {
      get: (key) =>
        attempt(async () => {
          const stored = await client.get(`${prefix}:cache:${key}`);
          return stored ? decrypt(cacheKey, Buffer.from(stored, 'base64'), key).toString() : undefined;
        }),
      set(key, value) {
        void attempt(() =>
          client.setEx(
            `${prefix}:cache:${key}`,
            CACHE_SECONDS,
            encrypt(cacheKey, value, key).toString('base64'),
          ),
        );
      },
    },
    counters: {
      add: (name, amount) =>
        attempt(async () => {
          const key = `${prefix}:count:${name}`;
          const [total] = await Promise.all([
            client.incrBy(key, amount),
            client.expire(key, COUNTER_SECONDS),
          ]);
          return total;
        }),
    },
    async close() {
      if (client.isOpen) client.destroy();
    },
  };
}
