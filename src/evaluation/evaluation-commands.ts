import type { Command } from 'commander';
import { withApiOptions } from '../cli/api-client.js';
import { parseNumber } from '../cli/parse-number.js';
import type { EvaluationFlags } from './run-command.js';

type Runner = keyof typeof import('./run-command.js').RUNNERS;

export function withColumnOptions(command: Command): Command {
  return command
    .option('--column <name>', 'the column that holds the text')
    .option('--label <name>', 'the column that says whether it is harmful')
    .option('--encoding <name>', 'for a file in a legacy code page, such as windows-1252');
}

function add(program: Command, name: Runner, description: string): Command {
  return program
    .command(name)
    .description(description)
    .option('--policy <preset-or-file>', 'the policy to use')
    .option('--config <file>', 'a configuration file, for its judge, models and targets')
    .option('--json', 'print everything as JSON')
    .action(async (...given: unknown[]) => {
      const command = given.at(-1) as Command;
      const { RUNNERS } = await import('./run-command.js');
      await RUNNERS[name](command.args, command.opts<EvaluationFlags>());
    });
}

/** Without files, these ask a running server to use the tenant's reviewed labels. */
function fromLabels(command: Command): Command {
  return withApiOptions(withColumnOptions(command)).argument(
    '[files...]',
    "labelled CSV or JSONL; without any, the server's reviewed labels",
  );
}

export function addEvaluationCommands(program: Command): void {
  fromLabels(add(program, 'eval', 'measure precision, recall, false alarms and AUPRC')).option(
    '--html <file>',
    'also write a report with plots and the worst errors',
  );
  fromLabels(add(program, 'calibrate', 'fit scores, and propose thresholds from recall floors')).option(
    '--out <file>',
    'the draft policy to write',
    'calibrated.yaml',
  );
  fromLabels(add(program, 'train', 'fit labels on top of the shipped encoder')).option(
    '--out <file>',
    'the draft policy to write',
    'trained.yaml',
  );
  fromLabels(
    add(program, 'audit-judge', "measure the judge's agreement with labels, and its order and length bias"),
  );
  add(program, 'redteam', 'run a bank of attacks, and mutations of it, against the pipeline')
    .option('--bank <file>', 'a bank of your own, in place of the shipped one')
    .option('--seed <number>', 'for the mutations', parseNumber, 1)
    .option('--max-success <rate>', 'exit with 1 if a larger share gets through', parseNumber);
}
