import { SluiceError } from '../errors.js';
import { type FileRecord, findColumn, LONGEST_RECORD, type RecordLayout } from './file-record.js';

/** One record for each line that is not blank. */
export async function* lineRecords(
  chunks: AsyncIterable<string>,
  { name }: RecordLayout,
): AsyncGenerator<FileRecord> {
  let line = 1;
  let text = '';
  let endedInReturn = false;
  for await (const chunk of chunks) {
    if (chunk === '') continue;
    const [first = '', ...rest] = (endedInReturn ? chunk.replace(/^\n/, '') : chunk).split(/\r\n?|\n/);
    endedInReturn = chunk.endsWith('\r');
    text += first;
    for (const next of rest) {
      if (text.trim() !== '') yield { line, text, fields: { text } };
      text = next;
      line++;
    }
    if (text.length > LONGEST_RECORD)
      throw new SluiceError('too_large', `${name}, line ${line}: over 64 MB long.`);
  }
  if (text.trim() !== '') yield { line, text, fields: { text } };
}

function parseLine(json: string, place: string): Record<string, unknown> | string {
  let value: unknown;
  try {
    value = JSON.parse(json.trim());
  } catch {
    throw new SluiceError('invalid_file', `${place}: not valid JSON. Each line must hold one whole object.`);
  }
  if (typeof value === 'string') return value;
  if (typeof value === 'object' && value !== null && !Array.isArray(value)) return { ...value };
  throw new SluiceError('invalid_file', `${place}: each line must hold one object or one string.`);
}

export async function* jsonRecords(
  chunks: AsyncIterable<string>,
  layout: RecordLayout,
): AsyncGenerator<FileRecord> {
  for await (const { line, text: json } of lineRecords(chunks, layout)) {
    const place = `${layout.name}, line ${line}`;
    const fields = parseLine(json, place);
    if (typeof fields === 'string') {
      yield { line, text: fields, fields: { text: fields } };
      continue;
    }
    const key = findColumn(Object.keys(fields), layout.textColumns);
    const text = key === undefined ? undefined : fields[key];
    if (typeof text !== 'string') {
      throw new SluiceError('invalid_file', `${place}: no string under ${layout.textColumns.join(', ')}.`);
    }
    yield { line, text, fields };
  }
}
