import type { Command } from 'commander';
import { type ApiOptions, createApiClient, printJson, withApiOptions } from '../cli/api-client.js';

export function addTenantsCommand(program: Command): void {
  const command = program.command('tenants').description('make and list tenants');

  withApiOptions(command.command('create <id>'))
    .description('make a tenant')
    .option('--name <name>', 'a name for people to read')
    .option('--region <region>', 'where its content may be stored')
    .action(async (id: string, { name, region, ...api }: ApiOptions & { name?: string; region?: string }) => {
      printJson(await createApiClient(api).call('POST', '/v1/tenants', { body: { id, name, region } }));
    });

  withApiOptions(command.command('list'))
    .description('list tenants')
    .action(async (api: ApiOptions) => printJson(await createApiClient(api).call('GET', '/v1/tenants')));
}
