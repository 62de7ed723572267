import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, afterEach, expect, it, vi } from 'vitest';
import { runScan } from './run-scan.js';

const folder = mkdtempSync(join(tmpdir(), 'sluice-scan-'));
afterAll(() => rmSync(folder, { recursive: true }));
afterEach(() => vi.restoreAllMocks());
vi.setConfig({ testTimeout: 60_000 });

function save(name: string, content: string) {
  writeFileSync(join(folder, name), content);
  return join(folder, name);
}

const policy = save('policy.yaml', 'blocked_terms: [marmalade]\ndeadline: { base_ms: 60000 }');

async function scan(inputs: string[], json = false) {
  const write = vi.spyOn(process.stdout, 'write').mockReturnValue(true);
  vi.spyOn(console, 'error').mockReturnValue();
  const code = await runScan(inputs, { policy, source: 'user', json });
  return { code, lines: write.mock.calls.map(([line]) => String(line)) };
}

it('prints a result for each record, in order, and exits 1 if one is flagged', async () => {
  const { code, lines } = await scan([save('rows.csv', 'id;Text\n1;Good morning\n2;More marmalade')], true);
  expect(lines.map((line) => JSON.parse(line))).toMatchObject([
    { line: 2, action: 'allow' },
    { line: 3, action: 'block' },
  ]);
  expect(code).toBe(1);
});

it('shows redacted text without its terminal escapes', async () => {
  const { code, lines } = await scan(['Hello \u001b[2J, my card is 4111 1111 1111 1111']);
  expect(lines[0]).toContain('Hello \\u001b[2J, my card is [CREDIT_CARD_1]');
  expect(code).toBe(0);
});

it('does not pass a mistyped file name as clean text', async () => {
  await expect(scan(['no-such-rows.csv'])).rejects.toThrow(/no such file/);
});
