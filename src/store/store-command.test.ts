import { Command } from 'commander';
import { expect, test } from 'vitest';
import { sampleDecision } from '../../test/support/sample-decision.js';
import { createTestDatabase, POSTGRES_URL } from '../../test/support/test-stores.js';
import { createAuditLog } from '../audit/audit-log.js';
import { verifyRecord } from '../audit/verify.js';
import { openEndpoints } from '../webhooks/endpoints.js';
import { addStoreCommand } from './store-command.js';

test.skipIf(!POSTGRES_URL)('store move copies everything to PostgreSQL, once', async () => {
  const { open, dataDir } = await createTestDatabase();
  const target = await createTestDatabase('postgres');
  const store = await open();
  const audit = createAuditLog({ store });
  await Promise.all(Array.from({ length: 1200 }, () => audit.record(sampleDecision())));
  const endpoint = await (await openEndpoints({ store, audit })).create(
    { tenant: 'default', url: 'https://example.com/', events: [] },
    'test',
  );

  const program = new Command();
  addStoreCommand(program);
  const move = ['store', 'move', '--data', dataDir, '--database', String(target.database)];
  await program.parseAsync(move, { from: 'user' });

  const moved = await target.open({ dataDir });
  expect(await verifyRecord(moved)).toMatchObject({ ok: true, decisions: 1200 });
  expect((await openEndpoints({ store: moved, audit })).list('default')).toEqual([endpoint]);
  await expect(program.parseAsync(move, { from: 'user' })).rejects.toThrow(/in use/);
});
