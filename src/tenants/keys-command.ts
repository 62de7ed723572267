import type { Command } from 'commander';
import { type ApiOptions, createApiClient, printJson, withApiOptions } from '../cli/api-client.js';
import type { Store } from '../store/store.js';
import { type StoreFlags, useStore, withStoreOptions } from '../store/use-store.js';
import { ROLES } from './caller.js';

async function resetOperatorKey(store: Store): Promise<string> {
  const { createAuditLog } = await import('../audit/audit-log.js');
  const { openKeys } = await import('./keys.js');
  const keys = await openKeys({ store, audit: createAuditLog({ store }) });
  return keys.resetOperatorKey().finally(keys.close);
}

export function addKeysCommand(program: Command): void {
  const command = program.command('keys').description('make, list and revoke keys');

  withApiOptions(command.command('create'))
    .description('make a key, which is shown this once')
    .option('--role <role>', ROLES.join(', '), 'client')
    .option('--name <name>', 'who or what holds it')
    .option('--rate-limit <count>', 'requests a second', Number)
    .action(
      async ({
        role,
        name,
        rateLimit,
        ...api
      }: ApiOptions & { role: string; name?: string; rateLimit?: number }) => {
        printJson(
          await createApiClient(api).call('POST', '/v1/keys', {
            body: { role, name, rate_limit: rateLimit },
          }),
        );
      },
    );

  withApiOptions(command.command('list'))
    .description("list a tenant's keys")
    .action(async (api: ApiOptions) => printJson(await createApiClient(api).call('GET', '/v1/keys')));

  withApiOptions(command.command('revoke <id>'))
    .description('revoke a key')
    .action(async (id: string, api: ApiOptions) => {
      printJson(await createApiClient(api).call('DELETE', `/v1/keys/${encodeURIComponent(id)}`));
    });

  withApiOptions(command.command('whoami'))
    .description('show the tenant and role of the key in use')
    .action(async (api: ApiOptions) => printJson(await createApiClient(api).call('GET', '/v1/me')));

  withStoreOptions(command.command('reset-operator'))
    .description("replace a lost operator's key; a server with SLUICE_ADMIN_KEY set goes on using that")
    .action(async (flags: StoreFlags) => console.log(await useStore(flags, resetOperatorKey)));
}
