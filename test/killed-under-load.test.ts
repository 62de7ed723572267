import { spawn } from 'node:child_process';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import { expect, onTestFinished, test } from 'vitest';
import { verifyRecord } from '../src/audit/verify.js';
import { sampleDecision } from './support/sample-decision.js';
import { createTestDatabase, describeEachDatabase } from './support/test-stores.js';

const PROGRAM = fileURLToPath(new URL('./support/recording-process.mjs', import.meta.url));
const KILL_AFTER = 1000;

describeEachDatabase('kill -9 under load', (dialect) => {
  test('loses no decision that a caller saw', async () => {
    const { dataDir, database, open } = await createTestDatabase(dialect);
    const settings = JSON.stringify({ dataDir, database, decision: sampleDecision() });
    const child = spawn(process.execPath, [PROGRAM, settings], { stdio: ['ignore', 'pipe', 'inherit'] });
    onTestFinished(() => void child.kill('SIGKILL'));
    const seen: string[] = [];
    for await (const id of createInterface(child.stdout)) {
      if (seen.push(id) === KILL_AFTER) child.kill('SIGKILL');
    }

    const store = await open();
    const stored = new Set(
      (await store.db.selectFrom('decisions').select('id').execute()).map(({ id }) => id),
    );
    expect(seen.length).toBeGreaterThanOrEqual(KILL_AFTER);
    expect(seen.filter((id) => !stored.has(id))).toEqual([]);
    expect((await verifyRecord(store)).problems).toEqual([]);
  });
});
