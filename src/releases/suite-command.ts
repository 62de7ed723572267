import type { Command } from 'commander';
import type { z } from 'zod';
import { addApiCommand } from '../cli/add-api-command.js';
import { withColumnOptions } from '../evaluation/evaluation-commands.js';
import type { policyListSchema, validationSchema } from './policy-routes.js';

type ColumnFlags = { column?: string; label?: string; encoding?: string };

export function addSuiteCommands(program: Command): void {
  addApiCommand(
    program,
    'regress <decision>',
    'keep a wrong decision as a regression case for the gate',
    ({ api, id, flags }) => api.call('POST', `/v1/decisions/${id}/regression`, { body: flags }),
  )
    .option('--category <name>', 'what a missed text is')
    .option('--text <text>', 'the text, where it was not stored');

  const suite = program.command('suite').description('keep the golden, regression and labels suites');

  const add = addApiCommand<ColumnFlags>(
    suite,
    'add <suite> <file>',
    'add the rows of a labelled file',
    async ({ api, id, args: [, file = ''], flags }) => {
      const { readLabelledCases } = await import('../evaluation/read-labelled-cases.js');
      const { MAX_CASES_A_REQUEST } = await import('./suite-routes.js');
      const { live } = await api.call<z.output<typeof policyListSchema>>('GET', '/v1/policies');
      const { categories } = await api.call<z.output<typeof validationSchema>>(
        'POST',
        '/v1/policies/validate',
        { body: { policy: live.source } },
      );
      const cases = await readLabelledCases(file, {
        categories: Object.keys(categories),
        textColumn: flags.column,
        labelColumn: flags.label,
        encoding: flags.encoding,
      });
      for (let start = 0; start < cases.length; start += MAX_CASES_A_REQUEST) {
        await api.call('POST', `/v1/suites/${id}`, {
          body: { cases: cases.slice(start, start + MAX_CASES_A_REQUEST) },
        });
      }
      return { added: cases.length };
    },
  );
  withColumnOptions(add);
  addApiCommand(suite, 'show <suite>', 'print its cases', ({ api, id }) =>
    api.call('GET', `/v1/suites/${id}`),
  );
  addApiCommand(suite, 'remove <suite> <case>', 'remove one case', ({ api, args }) =>
    api.call('DELETE', `/v1/suites/${args.map(encodeURIComponent).join('/')}`),
  );
}
