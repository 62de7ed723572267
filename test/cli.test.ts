import { cpSync, existsSync, readFileSync, writeFileSync } from 'node:fs';
import Database from 'libsql';
import { describe, expect, it, onTestFinished } from 'vitest';
import { scratch } from './support/scratch.js';
import { callerOf, MAIN, runSluice, spawnServer } from './support/spawn-sluice.js';
import { startScriptedServer } from './support/start-scripted-server.js';

describe('sluice serve', () => {
  it('prints its key once and a command to paste, and its record shows an edit', async () => {
    const data = scratch().file('data');
    const serve = () => spawnServer([MAIN, 'serve'], { SLUICE_PORT: '0', SLUICE_DATA: data });
    const first = await serve();
    onTestFinished(() => first.stop());
    const [, key, body] = /curl .*Bearer (\S+)" .* -d '(.*)'/.exec(first.printed());
    const call = callerOf(first.url, key);
    expect((await call('POST', '/v1/moderations', JSON.parse(body))).body.flagged).toBe(true);
    const chat = await call('POST', '/v1/chat/completions', {
      model: 'm',
      messages: [{ role: 'user', content: 'Hi' }],
    });
    expect(chat.body.error.message).toContain('--upstream');
    expect(await first.stop('SIGTERM')).toBe(0);

    const second = await serve();
    onTestFinished(() => second.stop());
    expect(second.printed()).not.toContain(key);
    expect((await callerOf(second.url, key)('GET', '/v1/me')).status).toBe(200);
    await second.stop('SIGTERM');

    expect((await runSluice(['audit', 'verify', '--data', data])).code).toBe(0);
    new Database(`${data}/sluice.db`).exec("update decisions set action = 'allow'");
    expect(await runSluice(['audit', 'verify', '--data', data])).toMatchObject({
      code: 1,
      stdout: expect.stringContaining('tampered'),
    });
  });

  it('names the cause of a wrong policy, flag or model', async () => {
    const { file } = scratch();
    const policy = file(
      'policy.yaml',
      Buffer.from('\ufeffextends: default\r\nblocked_term: [a]\r\n', 'utf16le'),
    );
    cpSync('models/classifier', file('classifier'), { recursive: true });
    cpSync('models/vocab.txt', file('vocab.txt'));
    writeFileSync(file('classifier/model.onnx'), 'not a model');
    const broken = file('config.json', { models: file(''), first_stage: { enabled: false } });
    for (const [args, message] of [
      [['--policy', policy], 'line 2: blocked_term: unknown field'],
      [['--upstream', 'localhost:1'], 'upstream: must be an http or https URL'],
      [['--config', broken], 'model.onnx'],
    ]) {
      expect(await runSluice(['serve', '--port', '0', '--data', file('data'), ...args])).toMatchObject({
        code: 2,
        stderr: expect.stringContaining(message),
      });
    }
  });
});

it('sluice scan reads standard input, and exits with 1 for a flag', async () => {
  const { code, stdout } = await runSluice(['scan', '--json'], {
    input: 'I am going to find you and kill you.',
  });
  expect([code, JSON.parse(stdout).flagged]).toEqual([1, true]);
});

it("sluice eval reads a spreadsheet's export, and writes a report in which text stays text", async () => {
  const { file } = scratch();
  const rows = [
    'My labels',
    '',
    'Text;Label;Violence',
    'I am going to find you and kill you.;TRUE;1',
    'Grüße aus Köln;no;0',
    '<script>alert(1)</script> is a tag;yes;',
  ];
  const csv = file('labels.csv', Buffer.from(`\ufeff${rows.join('\r\n')}`, 'utf16le'));
  const { stdout, stderr } = await runSluice(['eval', csv, '--html', file('report.html')]);
  expect(stdout + stderr).toMatch(/^violence +1 +1 +100\.0%/m);
  const report = readFileSync(file('report.html'), 'utf8');
  expect(report).toContain('violence: precision and recall');
  expect(report).toContain('&#60;script&#62;alert');
  expect(report).not.toContain('<script');
});

it('sluice policy takes a file from draft to live and back', { timeout: 120_000 }, async () => {
  const server = await startScriptedServer();
  const { file, folder } = scratch();
  const sluice = (...args) =>
    runSluice(args, { env: { SLUICE_URL: server.url, SLUICE_KEY: server.key }, cwd: folder });
  file('policy.yaml', 'deadline: {base_ms: 60000}\nblocked_terms: [jam]');
  expect((await sluice('policy', 'draft', 'policy.yaml')).stdout).toBe('v1 is draft.\n');
  expect(await sluice('policy', 'promote', 'v1')).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('v1 is draft'),
  });
  for (const verb of ['gate', 'approve', 'promote', 'promote', 'promote'])
    expect((await sluice('policy', verb, 'v1')).code).toBe(0);
  const { action, decision_id: id } = await server.moderate('jam');
  expect(action).toBe('block');
  expect((await sluice('regress', id)).code).toBe(0);
  expect((await sluice('policy', 'rollback')).stdout).toBe('v1 is rolled back.\n');

  file(
    'labels.csv',
    `text,hate\n${Array.from({ length: 40 }, (_, index) => `hate=0.${index + 10},${index >= 20}`).join('\n')}`,
  );
  expect(JSON.parse((await sluice('suite', 'add', 'labels', 'labels.csv')).stdout)).toEqual({ added: 40 });
  expect((await sluice('calibrate')).stdout).toMatch(/^hate /m);
  expect(existsSync(file('calibrated.yaml'))).toBe(true);
});
