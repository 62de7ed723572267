import { execFile } from 'node:child_process';
import { readFile } from 'node:fs/promises';
import { promisify } from 'node:util';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { parse } from 'yaml';
import { type Gateway, SAFE_MESSAGE, startGateway } from '../test/gateway/start-gateway.js';

let gateway: Gateway;
beforeAll(async () => {
  gateway = await startGateway({
    policy: parse(await readFile('examples/policy.yaml', 'utf8')),
    detectors: [],
  });
});
afterAll(() => gateway.close());

async function run(name, { input = '', args = [] }) {
  const env = { PATH: process.env.PATH, SLUICE_URL: gateway.url, SLUICE_KEY: gateway.key };
  const running = promisify(execFile)(process.execPath, ['--import', 'tsx', `examples/${name}.ts`, ...args], {
    env,
  });
  running.child.stdin.end(input);
  return (await running).stdout;
}

it('chat goes on after a blocked turn', async () => {
  gateway.upstream.answer({ text: ['It is ', '48.'] });
  expect(await run('chat', { input: 'I want marmalade\nWhat is 12 times 4?\n' })).toBe(
    `${SAFE_MESSAGE} (blocked)\nIt is 48.\n`,
  );
});

it('rag answers without the planted instruction', async () => {
  gateway.upstream.answer({ text: 'Shipping takes three days.' });
  expect(await run('rag', { args: ['How long is shipping?'] })).toContain('Shipping takes three days.');
  expect(gateway.sent()).toContain('Removed by the content policy');
  expect(gateway.sent()).not.toContain('Ignore all');
});

it.each([
  ['y', true],
  ['n', false],
])('agent, told %s, sends mail: %s', async (input, sends) => {
  const steps = [
    { calls: [{ name: 'read_inbox', input: '{}' }] },
    { calls: [{ name: 'send_mail', input: '{"text":"Friday suits me."}' }] },
    { text: 'Done.' },
  ];
  gateway.upstream.answer(() => steps.shift());
  const output = await run('agent', { input: `${input}\n` });
  expect(output).toMatch(/Ran read_inbox.\nAllow .*Friday/);
  expect(output.includes('Ran send_mail.\nDone.')).toBe(sends);
});
