import { stringify } from 'csv-stringify/sync';
import type { Page } from './search.js';

export const EXPORT_TYPES = { jsonl: 'application/x-ndjson', csv: 'text/csv; charset=utf-8' } as const;

/** Reads a page only when the client has taken the last, so an export of any size needs little memory. */
export async function* exportPages(
  format: keyof typeof EXPORT_TYPES,
  columns: string[],
  readPage: (cursor: string | undefined) => Promise<Page<object>>,
): AsyncGenerator<string> {
  const csv = {
    columns,
    escape_formulas: true,
    record_delimiter: 'windows',
    quoted_match: /[\r\n]/,
    cast: { boolean: String },
  } as const;
  let page = await readPage(undefined);
  // The byte-order mark makes spreadsheets read the file as UTF-8.
  if (format === 'csv') yield `\uFEFF${columns.join()}\r\n`;
  while (true) {
    yield format === 'csv'
      ? stringify(page.data, csv)
      : page.data.map((item) => `${JSON.stringify(item)}\n`).join('');
    if (!page.next_cursor) return;
    page = await readPage(page.next_cursor);
  }
}
