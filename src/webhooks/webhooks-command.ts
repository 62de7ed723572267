import type { Command } from 'commander';
import { type ApiOptions, createApiClient, printJson, withApiOptions } from '../cli/api-client.js';

export function addWebhooksCommand(program: Command): void {
  const command = program.command('webhooks').description("manage a tenant's webhook endpoints");

  withApiOptions(command.command('create <endpoint-url>'))
    .description('add an endpoint; its secret is shown this once')
    .option('--events <types...>', 'the types to send, such as review.* (default: all)')
    .action(async (url: string, { events, ...api }: ApiOptions & { events?: string[] }) => {
      printJson(await createApiClient(api).call('POST', '/v1/webhooks', { body: { url, events } }));
    });

  withApiOptions(command.command('list'))
    .description('list endpoints')
    .action(async (api: ApiOptions) => printJson(await createApiClient(api).call('GET', '/v1/webhooks')));

  withApiOptions(command.command('test <id>'))
    .description('send a test event')
    .action(async (id: string, api: ApiOptions) => {
      printJson(await createApiClient(api).call('POST', `/v1/webhooks/${encodeURIComponent(id)}/test`));
    });

  withApiOptions(command.command('delete <id>'))
    .description('delete an endpoint')
    .action(async (id: string, api: ApiOptions) => {
      printJson(await createApiClient(api).call('DELETE', `/v1/webhooks/${encodeURIComponent(id)}`));
    });
}
