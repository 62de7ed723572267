import { stat } from 'node:fs/promises';
import { join } from 'node:path';
import { sql } from 'kysely';
import { expect, test, vi } from 'vitest';
import { sampleDecision } from '../../test/support/sample-decision.js';
import { createTestDatabase, describeEachDatabase, POSTGRES_URL } from '../../test/support/test-stores.js';
import { createAuditLog } from '../audit/audit-log.js';
import { verifyRecord } from '../audit/verify.js';
import { backUpStore } from './back-up-store.js';

describeEachDatabase('the store', (dialect) => {
  test('replicas that start together share one secret and hear of changes', async () => {
    const { open, dataDir } = await createTestDatabase(dialect);
    const [first, second] = await Promise.all([open(), open()]);
    expect(first.deriveKey('a')).toEqual(second.deriveKey('a'));
    expect(first.deriveKey('a')).not.toEqual(first.deriveKey('b'));
    expect((await stat(join(dataDir, 'master.key'))).mode & 0o777).toBe(0o600);

    const reload = vi.fn(async () => undefined);
    await second.changes.subscribe('policies', reload);
    await first.transaction((tx) => first.changes.publish(tx, 'policies'));
    await expect.poll(() => reload.mock.calls.length, { timeout: 20_000 }).toBe(2);
  });

  test('refuses another master key, and a store from a newer release', async () => {
    const { open } = await createTestDatabase(dialect);
    const store = await open();
    await expect(open({ env: { SLUICE_MASTER_KEY: 'x'.repeat(32) } })).rejects.toThrow(/differs/);
    await store.db.insertInto('migrations').values({ name: 'future-1', applied_at: 0 }).execute();
    await expect(open()).rejects.toThrow(/newer release/);
  });
});

test('a full disk refuses decisions, and recording resumes once there is room', async () => {
  const store = await (await createTestDatabase()).open();
  const audit = createAuditLog({ store });
  await audit.record(sampleDecision());
  await sql`pragma max_page_count = 1`.execute(store.db);
  const large = sampleDecision({ result: { rules: ['x'.repeat(100_000)] } });
  await expect(audit.record(large)).rejects.toMatchObject({
    code: 'audit_failed',
    message: expect.stringContaining('full'),
  });
  await expect(audit.checkReady()).rejects.toThrow(/full/);

  await sql`pragma max_page_count = 1000000`.execute(store.db);
  await audit.checkReady();
  await audit.record(large);
  expect(await verifyRecord(store)).toMatchObject({ ok: true, decisions: 2 });
});

test('a backup taken during writes opens and verifies', async () => {
  const { open, dataDir } = await createTestDatabase();
  const audit = createAuditLog({ store: await open() });
  const id = await audit.record(sampleDecision());
  const to = join(dataDir, 'backup');
  await Promise.all([backUpStore(await open(), { dataDir, to }), audit.record(sampleDecision())]);
  const restored = await open({ dataDir: to, mustExist: true });
  expect((await verifyRecord(restored)).ok).toBe(true);
  expect(await createAuditLog({ store: restored }).getDecision('default', id)).toBeDefined();
});

test.skipIf(!POSTGRES_URL)('recording resumes after PostgreSQL drops a connection', async () => {
  const store = await (await createTestDatabase('postgres')).open();
  const audit = createAuditLog({ store });
  await audit.record(sampleDecision());
  const dropped = audit.record(sampleDecision(), (tx) =>
    sql`select pg_terminate_backend(pg_backend_pid())`.execute(tx),
  );
  await expect(dropped).rejects.toMatchObject({ code: 'audit_failed' });
  await audit.record(sampleDecision());
  expect(await verifyRecord(store)).toMatchObject({ ok: true, decisions: 2 });
});
