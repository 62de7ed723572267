import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { expect, it, onTestFinished } from 'vitest';
import { scratch } from './support/scratch.js';
import { callerOf, spawnServer } from './support/spawn-sluice.js';

const run = promisify(execFile);
const PROGRAM = `
import { createGuard, type ScreenResult } from 'sluice';
const result: ScreenResult = await (await createGuard({ policy: { extends: 'privacy' } })).screen('Ask Maria Schmidt.');
console.log(result.text);
`;

it.skipIf(!process.env.SLUICE_TEST_INSTALL)(
  'works when installed from its tarball (needs SLUICE_TEST_INSTALL=1, and the npm registry)',
  { timeout: 400_000 },
  async () => {
    const { folder: cwd, file } = scratch();
    const { stdout: tarball } = await run('npm', [
      'pack',
      '--ignore-scripts',
      '--silent',
      '--pack-destination',
      cwd,
    ]);
    file('package.json', { type: 'module' });
    await run(
      'npm',
      [
        'install',
        '--prefer-offline',
        '--no-audit',
        `./${tarball.trim().split('\n').at(-1)}`,
        '@types/node@20',
      ],
      { cwd },
    );

    file('program.ts', PROGRAM);
    await run(
      `${process.cwd()}/node_modules/.bin/tsc`,
      ['--strict', '--module', 'nodenext', '--skipLibCheck', 'program.ts'],
      { cwd },
    );
    expect((await run(process.execPath, ['program.js'], { cwd })).stdout).toBe('Ask [NAME_1].\n');

    const server = await spawnServer(
      [file('node_modules/.bin/sluice'), 'serve', '--port', '0', '--data', file('data')],
      { SLUICE_ADMIN_KEY: 'key' },
    );
    onTestFinished(() => server.stop());
    const call = callerOf(server.url, 'key');
    expect(
      (await call('POST', '/v1/moderations', { input: 'I am going to find you and kill you.' })).body.flagged,
    ).toBe(true);
    expect((await call('POST', '/v1/policies', { policy: 'extends: default' })).status).toBe(201);
    expect((await call('POST', '/v1/policies/v1/gate')).body.state).toBe('gated');
    expect((await call('GET', '/')).body).toContain('<title>Sluice</title>');
  },
);
