import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, it } from 'vitest';
import { parseBoolean } from './parse-boolean.js';
import { readRecords } from './read-records.js';
import { readTextFile } from './read-text-file.js';

const folder = mkdtempSync(join(tmpdir(), 'sluice-files-'));
afterAll(() => rmSync(folder, { recursive: true }));

async function read(name: string, content: string | Buffer, encoding?: string) {
  writeFileSync(join(folder, name), content);
  const records = [];
  for await (const { line, text } of readRecords(join(folder, name), { encoding }))
    records.push(`${line}:${text}`);
  return records;
}

it.each([
  ['a.csv', '\ufeffid,text\r\n1,"Grüße, du"\r\n', 2],
  ['a.CSV', 'sep=;\nExport\n\nID; Text \n;\n1;Grüße, du', 6],
  ['a.tsv', Buffer.from('id\ttext\n1\tGrüße, du', 'utf16le'), 2],
  ['a.txt', Buffer.from('\ufeff\rGrüße, du\r', 'utf16le').swap16(), 2],
  ['a.csv', '```csv\nid, text\n1, "Grüße, du"\n```', 3],
  ['a.tsv', 'id\ttext\n\tGrüße, du', 2],
  ['a.jsonl', '\n{"Text":"Grüße, du"}\n', 2],
])('reads %s as people save it', async (name, content, line) => {
  expect(await read(name, content)).toEqual([`${line}:Grüße, du`]);
});

it('counts lines across quoted breaks and chunks', async () => {
  const records = await read('long.csv', `text\r\n${'"é\r\nb"\r\n'.repeat(20_000)}`);
  expect(records.at(-1)).toBe('40000:é\r\nb');
});

it('takes a code page by name, and never guesses one', async () => {
  const bytes = Buffer.from('ok\ncaf\xe9 \x80', 'latin1');
  await expect(read('a.txt', bytes)).rejects.toThrow(/line 2: not valid UTF-8.*--encoding/);
  expect(await read('a.txt', bytes, 'windows-1252')).toEqual(['1:ok', '2:café €']);
});

it.each([
  ['a.csv', 'a,b\n1,2', /no header/],
  ['a.csv', 'text\none, two', /line 2: more cells/],
  ['a.csv', 'text\n"open', /never closed/],
  ['a.jsonl', '"ok"\n{', /line 2: not valid JSON/],
])('names the fault in %s', async (name, content, message) => {
  await expect(read(name, content)).rejects.toThrow(message);
});

it('names a missing file', async () => {
  await expect(readTextFile(join(folder, 'gone'))).rejects.toThrow(/no such file/);
});

it('reads labels as people write them', () => {
  expect([' TRUE', 1, 'no', '0.0', '', null].map(parseBoolean)).toEqual([
    true,
    true,
    false,
    false,
    undefined,
    undefined,
  ]);
});
