import type { Command } from 'commander';
import { type ApiClient, createApiClient, printJson, withApiOptions } from './api-client.js';

export interface ApiCall<Flags> {
  api: ApiClient;
  /** The command's arguments, as they were typed. */
  args: string[];
  /** The first argument, fit to go into a path. */
  id: string;
  flags: Flags;
}

/** Adds a command that talks to a running server. Whatever `run` returns is printed as JSON. */
export function addApiCommand<Flags>(
  parent: Command,
  usage: string,
  description: string,
  run: (call: ApiCall<Flags>) => Promise<unknown>,
): Command {
  const command = withApiOptions(parent.command(usage).description(description));
  return command.action(async () => {
    const { url, tenant, ...flags } = command.opts();
    const { args } = command;
    const reply = await run({
      api: createApiClient({ url, tenant }),
      args,
      id: encodeURIComponent(args[0] ?? ''),
      flags: flags as Flags,
    });
    if (reply !== undefined) printJson(reply);
  });
}
