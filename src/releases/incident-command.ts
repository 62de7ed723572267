import type { Command } from 'commander';
import { addApiCommand } from '../cli/add-api-command.js';
import { parseNumber } from '../cli/parse-number.js';

type StartFlags = { block: number; review?: number; minutes?: number; reason: string; allTenants?: boolean };

export function addIncidentCommand(program: Command): void {
  const incident = program.command('incident').description('tighten a category at once, for a while');

  addApiCommand<StartFlags>(
    incident,
    'start <category>',
    'start an incident',
    ({ api, args: [category], flags: { block, review, allTenants, ...rest } }) =>
      api.call('POST', '/v1/incidents', {
        body: {
          category,
          block_threshold: block,
          review_threshold: review,
          all_tenants: allTenants,
          ...rest,
        },
      }),
  )
    .requiredOption('--block <score>', 'the block threshold', parseNumber)
    .requiredOption('--reason <text>', 'why')
    .option('--review <score>', 'the review threshold (default: half of --block)', parseNumber)
    .option('--minutes <count>', 'until it expires (default: 60)', parseNumber)
    .option('--all-tenants', 'for every tenant; the operator only');
  addApiCommand(incident, 'list', 'list the running incidents', ({ api }) =>
    api.call('GET', '/v1/incidents'),
  );
  addApiCommand(incident, 'end <id>', 'end one early', ({ api, id }) =>
    api.call('DELETE', `/v1/incidents/${id}`),
  );
}
