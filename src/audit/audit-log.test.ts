import { sql } from 'kysely';
import { expect, test } from 'vitest';
import { sampleDecision } from '../../test/support/sample-decision.js';
import { createTestDatabase, describeEachDatabase } from '../../test/support/test-stores.js';
import type { Store, Tx } from '../store/store.js';
import { timeOrderedId } from '../time-ordered-id.js';
import { createAuditLog } from './audit-log.js';
import { verifyRecord } from './verify.js';

/** Verifies a tampered record, then undoes the tampering. */
async function survives(store: Store, ...statements: string[]) {
  let ok = true;
  const undo = new Error('undo');
  const tampering = store.transaction(async (tx) => {
    for (const statement of statements) await sql.raw(statement).execute(tx);
    ok = (await verifyRecord({ ...store, db: tx })).ok;
    throw undo;
  });
  await expect(tampering).rejects.toBe(undo);
  return ok;
}

describeEachDatabase('the record', (dialect) => {
  test('two replicas record at once, and keep no content or personal values', async () => {
    const { open } = await createTestDatabase(dialect);
    const store = await open();
    const [first, second] = [createAuditLog({ store }), createAuditLog({ store: await open() })];
    const context = {
      source: 'user',
      user_id: 'plum-1',
      conversation_id: 'plum-2',
      attributes: { diet: 'plum-3' },
    } as const;
    const ids = await Promise.all(
      Array.from({ length: 1200 }, (_, index) =>
        (index % 2 ? first : second).record(sampleDecision({ context })),
      ),
    );
    expect(await verifyRecord(store)).toMatchObject({ ok: true, decisions: 1200 });
    const decision = await first.getDecision('default', String(ids[0]));
    expect(decision).toMatchObject({ action: 'allow', attribute_names: ['diet'], policy_version: 'v1' });
    expect(JSON.stringify(decision)).not.toContain('plum');
    expect(await first.getDecision('other', String(ids[0]))).toBeUndefined();
  });

  test("one caller's failure loses nobody else's decision", async () => {
    const store = await (await createTestDatabase(dialect)).open();
    const audit = createAuditLog({ store });
    const id = await audit.record(sampleDecision({ id: timeOrderedId() }));
    const write = (tx: Tx, topic: string) => tx.insertInto('changes').values({ topic, version: 1 }).execute();
    const outcomes = await Promise.allSettled([
      audit.record(sampleDecision(), (tx) => write(tx, 'kept')),
      audit.record(sampleDecision(), (tx) => write(tx, 'undone').then(() => write(tx, 'undone'))),
      audit.record(sampleDecision({ id }), (tx) => write(tx, 'repeated')),
      audit.record(sampleDecision()),
    ]);
    expect(outcomes.map(({ status }) => status)).toEqual(['fulfilled', 'rejected', 'rejected', 'fulfilled']);
    expect(await store.db.selectFrom('changes').select('topic').execute()).toEqual([{ topic: 'kept' }]);
    expect(await verifyRecord(store)).toMatchObject({ ok: true, decisions: 3 });
  });

  test('verification finds an edit of any column, a removal and a reordering', async () => {
    const store = await (await createTestDatabase(dialect)).open();
    const audit = createAuditLog({ store });
    const [decisionId = ''] = await Promise.all([1, 2, 3].map(() => audit.record(sampleDecision())));
    await store.transaction((tx) => audit.restrict(tx, { tenant: 'default', decisionId, actor: 'test' }));
    expect(await survives(store)).toBe(true);

    for (const table of ['decisions', 'audit_events', 'audit_chains'] as const) {
      const row = await store.db.selectFrom(table).selectAll().executeTakeFirstOrThrow();
      for (const [column, value] of Object.entries(row)) {
        const edited = typeof value === 'number' ? `${column} + 1` : `coalesce(${column}, '') || 'x'`;
        expect(
          await survives(store, `update ${table} set ${column} = ${edited} where seq = 2`),
          `${table}.${column}`,
        ).toBe(false);
      }
    }
    for (const statements of [
      ['delete from decisions where seq = 2'],
      ['delete from decisions where seq = 3'],
      ['update decisions set seq = 5 - seq where seq > 1'],
      ['update decisions set restricted = 0'],
      ['update decisions set restricted = 2'],
      ['delete from decisions', 'delete from audit_chains where seq = 3'],
      ['delete from audit_events', 'delete from audit_chains where seq = 2'],
    ]) {
      expect(await survives(store, ...statements), statements[0]).toBe(false);
    }
  });

  test('an earlier report shows that everything was removed', async () => {
    const store = await (await createTestDatabase(dialect)).open();
    await createAuditLog({ store }).record(sampleDecision());
    const { heads: earlierHeads } = await verifyRecord(store);
    expect((await verifyRecord(store, { earlierHeads })).ok).toBe(true);
    for (const table of ['decisions', 'audit_events', 'audit_chains'] as const)
      await store.db.deleteFrom(table).execute();
    expect((await verifyRecord(store, { earlierHeads })).ok).toBe(false);
  });
});
