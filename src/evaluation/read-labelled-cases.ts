import { SluiceError } from '../errors.js';
import { readRecords } from '../files/read-records.js';
import type { LabelledCase } from './labelled-case.js';
import { type CaseColumns, TEXT_COLUMNS, toLabelledCase } from './to-labelled-case.js';

/** Reads a CSV or JSONL file of labelled rows. */
export async function readLabelledCases(
  path: string,
  options: CaseColumns & { encoding?: string | undefined },
): Promise<LabelledCase[]> {
  const textColumns = options.textColumn ? [options.textColumn] : TEXT_COLUMNS;
  const cases: LabelledCase[] = [];
  for await (const { line, fields } of readRecords(path, { encoding: options.encoding, textColumns })) {
    cases.push(toLabelledCase(fields, `${path}, line ${line}`, options));
  }
  if (cases.length === 0) throw new SluiceError('invalid_file', `${path} has no rows.`);
  return cases;
}
