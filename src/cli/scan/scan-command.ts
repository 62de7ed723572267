import { type Command, Option } from 'commander';
import { SOURCES, type Source } from '../../detectors/screen-context.js';
import type { RecordFormat } from '../../files/read-records.js';

export interface ScanOptions {
  file?: string[];
  policy?: string;
  config?: string;
  source: Source;
  format?: RecordFormat;
  column?: string;
  encoding?: string;
  json?: boolean;
}

export function addScanCommand(program: Command): void {
  program
    .command('scan')
    .description('Screen text, standard input or files. Exits 0 if clean, 1 if flagged, 2 on an error.')
    .argument('[inputs...]', 'texts, or paths of TXT, JSONL, CSV or media files; - is standard input')
    .option('-f, --file <paths...>', 'files, never taken for text')
    .addOption(new Option('--policy <preset-or-file>', 'the policy to apply').env('SLUICE_POLICY'))
    .addOption(new Option('--config <file>', 'a settings file').env('SLUICE_CONFIG'))
    .addOption(new Option('--source <source>', 'who wrote the text').choices(SOURCES).default('user'))
    .addOption(
      new Option('--format <format>', 'read records in this format').choices(['txt', 'jsonl', 'csv']),
    )
    .option('--column <name>', 'the CSV column or JSON key that holds the text')
    .option('--encoding <name>', 'for a file in a code page, such as windows-1252')
    .option('--json', 'print one JSON result a line')
    .action(async (inputs: string[], options: ScanOptions) => {
      const { runScan } = await import('./run-scan.js');
      process.exitCode = await runScan(inputs, options);
    });
}
