import { expect, onTestFinished, test } from 'vitest';
import { createTestDatabase, describeEachDatabase } from '../../test/support/test-stores.js';
import type { Store } from '../store/store.js';
import { createJobTable, LEASE_MS } from './job-table.js';
import { createJobs } from './jobs.js';
import { runPeriodically } from './run-periodically.js';

const patiently = { timeout: 30_000 };

function startJobs(store: Store) {
  const jobs = createJobs({ store });
  onTestFinished(jobs.close);
  return jobs;
}

describeEachDatabase('jobs', (dialect) => {
  test('two replicas run each job once, and payloads are erased', async () => {
    const { open } = await createTestDatabase(dialect);
    const store = await open();
    const seen: number[] = [];
    const options = {
      name: 'count',
      concurrency: 3,
      run: async ({ payload }: { payload: number }) => void seen.push(payload),
    };
    const jobs = startJobs(store);
    const [first, second] = [jobs.queue(options), startJobs(await open()).queue(options)];
    const numbers = Array.from({ length: 30 }, (_, index) => index);
    await Promise.all(
      numbers.map((payload) => (payload % 2 ? first : second).enqueue({ tenant: 'a', payload })),
    );
    await expect.poll(() => jobs.countPending('count'), patiently).toBe(0);
    expect(seen.sort((a, b) => a - b)).toEqual(numbers);
    expect(await store.db.selectFrom('jobs').select('payload').distinct().execute()).toEqual([
      { payload: null },
    ]);
  });

  test("a dead replica's job is taken over, retried, and shown to its tenant only", async () => {
    let now = Date.now();
    const store = await (await createTestDatabase(dialect)).open({ clock: () => now });
    const table = createJobTable(store);
    const id = await store.transaction((tx) =>
      table.insert(tx, 'echo', { tenant: 'a', payload: 'marmalade' }),
    );
    const [abandoned] = await table.claim('echo', 1);
    expect(abandoned?.payload?.includes('marmalade')).toBe(false);
    expect(await table.claim('echo', 1)).toEqual([]);

    const jobs = startJobs(store);
    const queue = jobs.queue<string>({
      name: 'echo',
      concurrency: 1,
      maxPending: 1,
      retryDelaysMs: [0, 0],
      run: async ({ payload, isLastAttempt }) =>
        isLastAttempt ? payload : Promise.reject(new Error('Not yet')),
    });
    await expect(queue.enqueue({ tenant: 'a', payload: '' })).rejects.toMatchObject({ code: 'overloaded' });
    now += LEASE_MS;
    await expect
      .poll(() => jobs.get('a', id), patiently)
      .toMatchObject({ status: 'done', attempts: 3, result: 'marmalade' });
    expect(await jobs.get('b', id)).toBeUndefined();
  });

  test('one replica runs a periodic task in each period', async () => {
    let now = Date.now();
    let runs = 0;
    const { open } = await createTestDatabase(dialect);
    const stores = [await open({ clock: () => now }), await open({ clock: () => now })];
    const tasks = stores.map((store) =>
      runPeriodically(store, { name: 'tidy', everyMs: 60_000, run: async () => void runs++ }),
    );
    for (const expected of [1, 2]) {
      await Promise.all(tasks.map((task) => task.now()));
      expect(runs).toBe(expected);
      now += 60_000;
    }
    await Promise.all(tasks.map((task) => task.stop()));
  });
});
