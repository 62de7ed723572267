import { pipeline } from 'node:stream/promises';
import type { Command } from 'commander';
import { type ApiOptions, createApiClient, printJson, withApiOptions } from '../cli/api-client.js';
import { SluiceError } from '../errors.js';
import { type StoreFlags, useStore, withStoreOptions } from '../store/use-store.js';
import type { Verification } from './verify.js';

type VerifyFlags = StoreFlags & ApiOptions & { json?: boolean; since?: string };
type ExportFlags = ApiOptions & {
  events?: boolean;
  format?: string;
  from?: string;
  to?: string;
  action?: string;
};

async function readHeads(file: string): Promise<Verification['heads']> {
  const { readTextFile } = await import('../files/read-text-file.js');
  const { verificationSchema } = await import('./verify.js');
  const text = await readTextFile(file);
  try {
    return verificationSchema.parse(JSON.parse(text)).heads;
  } catch {
    throw new SluiceError('invalid_file', `${file} is not a report of sluice audit verify --json.`);
  }
}

async function verify(flags: VerifyFlags): Promise<Verification> {
  if (flags.url && flags.since)
    throw new SluiceError('invalid_config', '--since needs --data or --database.');
  if (flags.url) return createApiClient(flags).call('GET', '/v1/audit/verify');
  const { verifyRecord } = await import('./verify.js');
  const earlierHeads = flags.since ? await readHeads(flags.since) : [];
  return useStore(flags, (store) => verifyRecord(store, { tenant: flags.tenant, earlierHeads }));
}

function summarise({ ok, decisions, events, problems }: Verification): string {
  if (ok) return `The record is intact: ${decisions} decisions and ${events} events.`;
  return ['The record has been tampered with:', ...problems].join('\n  ');
}

export function addAuditCommand(program: Command): void {
  const command = program.command('audit').description('verify, read and export the record');

  withStoreOptions(command.command('verify'))
    .description('look for edited, removed or reordered entries; exits with 1 if there are any')
    .option('--url <url>', 'ask a running server, with the key in SLUICE_KEY or SLUICE_ADMIN_KEY')
    .option('--tenant <id>', 'verify one tenant only')
    .option('--since <file>', 'an earlier --json report, all of whose entries must still be there')
    .option('--json', 'print the whole report')
    .action(async (flags: VerifyFlags) => {
      const verification = await verify(flags);
      if (flags.json) printJson(verification);
      else console.log(summarise(verification));
      if (!verification.ok) process.exitCode = 1;
    });

  withApiOptions(command.command('show <decision>'))
    .description('print one decision')
    .action(async (id: string, flags: ApiOptions) => {
      printJson(await createApiClient(flags).call('GET', `/v1/decisions/${encodeURIComponent(id)}`));
    });

  withApiOptions(command.command('export'))
    .description('write decisions to standard output, newest first')
    .option('--events', 'changes and readings instead of decisions')
    .option('--format <format>', 'jsonl or csv', 'jsonl')
    .option('--from <time>', 'an ISO date or time, inclusive')
    .option('--to <time>', 'an ISO date or time, exclusive')
    .option('--action <action>', 'only decisions with this action')
    .action(async ({ url, tenant, events, ...query }: ExportFlags) => {
      const path = events ? '/v1/audit/events/export' : '/v1/decisions/export';
      const { body } = await createApiClient({ url, tenant }).send('GET', path, { query });
      if (body) await pipeline(body, process.stdout, { end: false });
    });
}
