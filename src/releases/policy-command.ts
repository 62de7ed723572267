import type { Command } from 'commander';
import type { z } from 'zod';
import { addApiCommand } from '../cli/add-api-command.js';
import { parseNumber } from '../cli/parse-number.js';
import { printTable } from '../cli/print-table.js';
import { SluiceError } from '../errors.js';
import type { GateReport } from '../evaluation/gate.js';
import { percent } from '../statistics/format-rate.js';
import type { policyListSchema } from './policy-routes.js';
import type { Release } from './release.js';

type PolicyList = z.output<typeof policyListSchema>;
type CanaryFlags = {
  to?: string;
  share?: number;
  minBlockRate?: number;
  maxBlockRate?: number;
  minDecisions?: number;
};

const TEXT_SHOWN = 70;

async function readPolicy(file = ''): Promise<string> {
  return (await import('../files/read-text-file.js')).readTextFile(file);
}

function printState({ version, state }: Release): void {
  console.log(`${version} is ${state.replace('_', ' ')}.`);
}

function printGate({ checks, changed }: GateReport): void {
  printTable(
    ['check', 'result', 'live', 'candidate', 'needs'],
    checks.map(({ name, passed, live, candidate, requirement }) => [
      name,
      passed ? 'passed' : 'FAILED',
      percent(live.rate),
      percent(candidate.rate),
      requirement,
    ]),
  );
  console.log();
  if (changed.length === 0) return;
  printTable(
    ['suite', 'changed case', 'label', 'live', 'candidate'],
    changed.map(({ suite, id, text, unsafe, live, candidate }) => [
      suite,
      text?.slice(0, TEXT_SHOWN) ?? id,
      unsafe ? 'harmful' : 'harmless',
      live,
      candidate,
    ]),
  );
  console.log();
}

export function addPolicyCommand(program: Command): void {
  const policy = program
    .command('policy')
    .description('release policies: draft, gate, approve, promote, roll back');

  policy
    .command('check <file>')
    .description('check a policy file, with no server')
    .action(async (file: string) => {
      const { loadPolicy } = await import('../policy/load-policy.js');
      console.log(`${file} is valid. Its version is ${(await loadPolicy(file)).version}.`);
    });

  addApiCommand(policy, 'list', 'list the releases', async ({ api }) => {
    const { live, data } = await api.call<PolicyList>('GET', '/v1/policies');
    console.log(`Live: ${live.version}\n`);
    printTable(
      ['version', 'state', 'changed', 'note'],
      data.map(({ version, state, updated_at: changed, note }) => [version, state, changed, note]),
    );
  });

  addApiCommand(
    policy,
    'show <version>',
    'print a release, with its gate, shadow and canary reports',
    ({ api, id }) => api.call('GET', `/v1/policies/${id}`),
  );

  addApiCommand(
    policy,
    'preview <file>',
    'show what it would have changed in recent traffic',
    async ({ api, args }) =>
      api.call('POST', '/v1/policies/preview', { body: { policy: await readPolicy(args[0]) } }),
  );

  addApiCommand<{ note?: string }>(
    policy,
    'draft <file>',
    'save a file as a new version',
    async ({ api, args, flags }) =>
      printState(
        await api.call('POST', '/v1/policies', { body: { policy: await readPolicy(args[0]), ...flags } }),
      ),
  ).option('--note <text>', 'what changes, and why');

  addApiCommand(
    policy,
    'gate <version>',
    'run the release gate; exits with 1 if it refuses',
    async ({ api, id }) => {
      const release = await api.call<Release>('POST', `/v1/policies/${id}/gate`);
      if (release.gate) printGate(release.gate);
      printState(release);
      if (!release.gate?.passed) process.exitCode = 1;
    },
  );

  addApiCommand(policy, 'approve <version>', 'approve a gated version', async ({ api, id }) =>
    printState(await api.call('POST', `/v1/policies/${id}/approve`)),
  );

  addApiCommand<CanaryFlags>(
    policy,
    'promote <version>',
    'move it one stage on: to shadow, canary, then live',
    async ({ api, id, flags }) => {
      const canary = {
        share: flags.share,
        min_block_rate: flags.minBlockRate,
        max_block_rate: flags.maxBlockRate,
        min_decisions: flags.minDecisions,
      };
      printState(await api.call('POST', `/v1/policies/${id}/promote`, { body: { to: flags.to, canary } }));
    },
  )
    .option('--to <stage>', 'fail unless this is the stage that it moves to')
    .option('--share <rate>', "the canary's share of users (default: 0.05)", parseNumber)
    .option('--min-block-rate <rate>', 'roll back below this (default: 0)', parseNumber)
    .option('--max-block-rate <rate>', 'roll back above this (default: 0.2)', parseNumber)
    .option('--min-decisions <count>', 'before the band applies (default: 200)', parseNumber);

  addApiCommand<{ reason?: string }>(
    policy,
    'rollback [version]',
    'withdraw a version; by default the canary, or else the live one',
    async ({ api, id, flags }) => {
      const { data } = await api.call<PolicyList>('GET', '/v1/policies');
      const version =
        id ||
        (data.find(({ state }) => state === 'canary') ?? data.find(({ state }) => state === 'live'))?.version;
      if (!version)
        throw new SluiceError('conflict', "The platform's policy is live, so there is nothing to roll back.");
      printState(await api.call('POST', `/v1/policies/${version}/rollback`, { body: flags }));
    },
  ).option('--reason <text>', 'why');
}
