import { once } from 'node:events';
import { type AddressInfo, createServer } from 'node:net';
import { expect, onTestFinished, test, vi } from 'vitest';
import { createTestDatabase } from '../../test/support/test-stores.js';
import { createRateLimiter } from '../tenants/rate-limiter.js';
import { connectRedis } from './connect-redis.js';

const url = process.env.SLUICE_TEST_REDIS_URL ?? '';
const patiently = { timeout: 20_000 };

test.skipIf(!url)('replicas share the cache and rate limits (needs SLUICE_TEST_REDIS_URL)', async () => {
  const store = await (await createTestDatabase()).open();
  const [first, second] = [await connectRedis({ url, store }), await connectRedis({ url, store })];
  const limiter = createRateLimiter({ clock: () => 0, logger: store.logger, counters: second.counters });
  onTestFinished(async () => void (await Promise.all([limiter.stop(), first.close(), second.close()])));

  await expect
    .poll(() => {
      first.cache.set('key', 'value');
      return second.cache.get('key');
    }, patiently)
    .toBe('value');

  // Far more than this replica could use up by itself in the time allowed.
  const limit = 100_000;
  await vi.waitFor(async () => {
    await first.counters.add('key', limit);
    expect(() => limiter.take('key', limit)).toThrow(/limited/);
  }, patiently);
});

test('a server that drops every connection is only a miss', async () => {
  const server = createServer((socket) => socket.destroy()).listen(0, '127.0.0.1');
  await once(server, 'listening');
  const store = await (await createTestDatabase()).open();
  const redis = await connectRedis({
    url: `redis://127.0.0.1:${(server.address() as AddressInfo).port}`,
    store,
  });
  await once(server, 'connection');
  redis.cache.set('key', 'value');
  expect(await redis.cache.get('key')).toBeUndefined();
  expect(await redis.counters.add('key', 1)).toBeUndefined();
  await redis.close();
  server.close();
});
