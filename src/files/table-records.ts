import { pipeline } from 'node:stream';
import { CsvError, parse } from 'csv-parse';
import { SluiceError } from '../errors.js';
import { type FileRecord, findColumn, LONGEST_RECORD, type RecordLayout } from './file-record.js';

const SEPARATORS = [',', ';', '\t', '|'];
/** The header, and any title above it, must lie within this many characters and lines. */
const HEAD_LENGTH = 65_536;
const HEAD_LINES = 20;
/** Closes a table that was pasted from a chat. */
const CODE_FENCE = '```';
const LINE_BREAK = /\r\n?|\n/g;

interface Header {
  line: number;
  separator: string;
}

/** The first widest line that names the text's column, so that a title above it is passed over. */
function findHeader(head: string, { name, textColumns }: RecordLayout): Header {
  const lines = head.split(LINE_BREAK, HEAD_LINES);
  const declared = /^"?sep=(.)"?\s*$/i.exec(lines[0] ?? '')?.[1];
  for (const [index, text] of lines.entries()) {
    const [widest] = (declared ? [declared] : SEPARATORS)
      .map((separator) => ({ separator, cells: text.replaceAll('"', '').split(separator) }))
      .filter(({ cells }) => findColumn(cells, textColumns) !== undefined)
      .sort((first, second) => second.cells.length - first.cells.length);
    if (widest) return { line: index + 1, separator: widest.separator };
  }
  throw new SluiceError(
    'invalid_file',
    `${name} has no header with a column named ${textColumns.join(', ')}.`,
  );
}

async function* fromHeader(
  head: string,
  header: Header,
  rest: AsyncGenerator<string>,
): AsyncGenerator<string> {
  yield head.replace(new RegExp(`^(?:[^\\r\\n]*(?:\\r\\n?|\\n)){${header.line - 1}}`), '');
  yield* rest;
}

async function readHead(chunks: AsyncGenerator<string>): Promise<string> {
  let head = '';
  while (head.length < HEAD_LENGTH) {
    const chunk = await chunks.next();
    if (chunk.done) break;
    head += chunk.value;
  }
  return head;
}

/** The rows of a CSV or TSV file. */
export async function* tableRecords(
  chunks: AsyncGenerator<string>,
  layout: RecordLayout,
): AsyncGenerator<FileRecord> {
  const head = await readHead(chunks);
  const header = findHeader(head, layout);
  const parser = parse({
    delimiter: header.separator,
    record_delimiter: ['\r\n', '\n', '\r'],
    relax_column_count: true,
    relax_quotes: true,
    ltrim: true,
    max_record_size: LONGEST_RECORD,
  });
  // A failure to read destroys the parser, and so reaches the loop below.
  const rows: AsyncIterable<string[]> = pipeline(fromHeader(head, header, chunks), parser, () => {});

  let columns: string[] | undefined;
  let textColumn = '';
  let nextLine = header.line;
  try {
    for await (const cells of rows) {
      const line = nextLine;
      nextLine += 1 + (cells.join().match(LINE_BREAK)?.length ?? 0);
      if (!columns) {
        columns = cells.map((cell) => cell.replace(/^\s*"?|"?\s*$/g, ''));
        textColumn = findColumn(columns, layout.textColumns) ?? '';
        continue;
      }
      const lastFilled = cells.findLastIndex((cell) => cell.trim() !== '');
      if (lastFilled < 0 || cells.join() === CODE_FENCE) continue;
      if (lastFilled >= columns.length) {
        const fix = 'Put quotes around text that holds the separator.';
        throw new SluiceError(
          'invalid_file',
          `${layout.name}, line ${line}: more cells than columns. ${fix}`,
        );
      }
      const fields = Object.fromEntries(columns.map((column, index) => [column, cells[index] ?? '']));
      yield { line, text: fields[textColumn] ?? '', fields };
    }
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    // The parser's own message quotes the row.
    throw new SluiceError('invalid_file', `${layout.name}, from line ${nextLine}: a quote is never closed.`);
  }
}
