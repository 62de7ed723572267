import type { Command } from 'commander';
import { addApiCommand } from '../cli/add-api-command.js';
import type { Statistics } from './statistics.js';

export function addMonitoringCommands(program: Command): void {
  addApiCommand<{ pin?: boolean }>(
    program,
    'drift',
    'measure drift in scores, languages and category rates',
    async ({ api, flags }) =>
      flags.pin
        ? api.call('POST', '/v1/drift/baseline')
        : (await api.call<Statistics>('GET', '/v1/statistics')).drift,
  ).option('--pin', 'make the last seven days the baseline');

  addApiCommand(
    program,
    'report [date]',
    "print a week's report; by default, the last whole week's",
    ({ api, args: [date] }) => api.call('GET', '/v1/reports/weekly', { query: { date } }),
  );
}
