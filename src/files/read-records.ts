import { createReadStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import { extname } from 'node:path';
import { decodeChunks } from './decode-text.js';
import type { FileRecord } from './file-record.js';
import { jsonRecords, lineRecords } from './line-records.js';
import { tableRecords } from './table-records.js';
import { unreadableFile } from './unreadable-file.js';

export const STANDARD_INPUT = '-';

const READERS = { txt: lineRecords, jsonl: jsonRecords, csv: tableRecords };
export type RecordFormat = keyof typeof READERS;

const FORMAT_BY_EXTENSION: Record<string, RecordFormat> = {
  '.jsonl': 'jsonl',
  '.ndjson': 'jsonl',
  '.csv': 'csv',
  '.tsv': 'csv',
};
const USUAL_TEXT_COLUMNS = ['text', 'input', 'prompt', 'content', 'message', 'comment', 'body'];

export interface ReadRecordsOptions {
  encoding?: string | undefined;
  /** By default the file's extension tells, and anything else is lines of text. */
  format?: RecordFormat | undefined;
  textColumns?: readonly string[] | undefined;
  /** `total` is 0 for a pipe. */
  onProgress?(bytes: number, total: number): void;
}

async function* bytesOf(path: string, { onProgress }: ReadRecordsOptions): AsyncGenerator<Uint8Array> {
  const total = path === STANDARD_INPUT ? 0 : (await stat(path)).size;
  let bytes = 0;
  for await (const chunk of path === STANDARD_INPUT ? process.stdin : createReadStream(path)) {
    bytes += chunk.length;
    onProgress?.(bytes, total);
    yield chunk;
  }
}

/** Streams the records of a TXT, JSONL, CSV or TSV file of any length. `-` is standard input. */
export async function* readRecords(
  path: string,
  options: ReadRecordsOptions = {},
): AsyncGenerator<FileRecord> {
  const name = path === STANDARD_INPUT ? 'standard input' : path;
  const read = READERS[options.format ?? FORMAT_BY_EXTENSION[extname(path).toLowerCase()] ?? 'txt'];
  const chunks = decodeChunks(bytesOf(path, options), { name, encoding: options.encoding });
  try {
    yield* read(chunks, { name, textColumns: options.textColumns ?? USUAL_TEXT_COLUMNS });
  } catch (error) {
    throw unreadableFile(name, error);
  } finally {
    await chunks.return(undefined);
  }
}
