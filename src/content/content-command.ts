import type { Command } from 'commander';
import { addApiCommand } from '../cli/add-api-command.js';

export function addContentCommand(program: Command): void {
  const content = program.command('content').description('manage the content that is kept for review');
  addApiCommand(content, 'erase <user>', "erase a user's content", ({ api, args: [user] }) =>
    api.call('POST', '/v1/content/erase', { body: { user_id: user } }),
  );
  addApiCommand(content, 'rotate-key', "rotate the tenant's content key", ({ api }) =>
    api.call('POST', '/v1/content/rotate-key'),
  );
}
