import { existsSync, statSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { SluiceError } from '../../errors.js';
import { decodeChunks } from '../../files/decode-text.js';
import { LONGEST_RECORD } from '../../files/file-record.js';
import { type ReadRecordsOptions, readRecords, STANDARD_INPUT } from '../../files/read-records.js';
import { unreadableFile } from '../../files/unreadable-file.js';
import type { ScanOptions } from './scan-command.js';

export interface ScanItem {
  file?: string;
  line?: number;
  content: string | Uint8Array;
}

export interface ScanInput {
  kind: 'text' | 'file';
  value: string;
}

const MEDIA_FILE = /\.(?:png|jpe?g|gif|webp|avif|tiff?|wav|mp3|m4a|ogg|opus|flac|mp4|mov|webm|mkv)$/i;
const NAMES_A_FILE = /^(?!\w+:\/\/)\S+\.(?:txt|md|jsonl|ndjson|csv|tsv|png|jpe?g|gif|webp|wav|mp3|mp4)$/i;

/** A mistyped file name must be an error: screened as text, it would pass as clean. */
function isFile(argument: string): boolean {
  if (argument === STANDARD_INPUT || NAMES_A_FILE.test(argument)) return true;
  return existsSync(argument) && (!statSync(argument).isDirectory() || argument.includes('/'));
}

export function inputsOf(argumentList: string[], files: string[] = []): ScanInput[] {
  const inputs: ScanInput[] = [
    ...argumentList.map((value): ScanInput => ({ kind: isFile(value) ? 'file' : 'text', value })),
    ...files.map((value): ScanInput => ({ kind: 'file', value })),
  ];
  if (inputs.length > 0) return inputs;
  if (process.stdin.isTTY)
    throw new SluiceError('invalid_request', 'Give a text or a file, or pipe text in.');
  return [{ kind: 'file', value: STANDARD_INPUT }];
}

async function wholeStandardInput(encoding: string | undefined): Promise<string> {
  let text = '';
  for await (const chunk of decodeChunks(process.stdin, { name: 'standard input', encoding })) {
    text += chunk;
    if (text.length > LONGEST_RECORD) {
      throw new SluiceError(
        'too_large',
        'Standard input is too long for one text. Add --format txt to scan its lines.',
      );
    }
  }
  return text;
}

/** What one input holds: a text, a media file, or a file's records. */
export async function* itemsOf(
  { kind, value }: ScanInput,
  { format, column, encoding }: ScanOptions,
  onProgress: NonNullable<ReadRecordsOptions['onProgress']>,
): AsyncGenerator<ScanItem> {
  if (kind === 'text') {
    yield { content: value };
  } else if (value === STANDARD_INPUT && !format) {
    if (column)
      throw new SluiceError('invalid_request', 'With standard input, --column needs --format csv or jsonl.');
    yield { content: await wholeStandardInput(encoding) };
  } else if (MEDIA_FILE.test(value) && !format) {
    yield {
      file: value,
      content: await readFile(value).catch((error) => Promise.reject(unreadableFile(value, error))),
    };
  } else {
    const textColumns = column ? [column] : undefined;
    for await (const { line, text } of readRecords(value, { format, encoding, textColumns, onProgress })) {
      yield { file: value, line, content: text };
    }
  }
}
