import { writeFile } from 'node:fs/promises';
import { afterAll, expect, it } from 'vitest';
import { createStudio } from '../../../test/media/make-media.js';
import { readHashList } from './read-hash-list.js';

const studio = createStudio();
const [first, second] = ['0f'.repeat(32), 'a1'.repeat(32)];
afterAll(studio.remove);

async function read(content) {
  await writeFile(studio.path('list'), content);
  return Buffer.from(await readHashList(studio.path('list'))).toString('hex');
}

it.each([
  ['plain lines', `${first}\n${second}`],
  ['comments and capitals', `# ours\n\n${first.toUpperCase()}\n# ${first}\n pdq ${second} \n`],
  ['a spreadsheet', `Our list;\r\nid;hash\r\n1;"${first}"\r\n;\r\n2;${second}\r\n`],
  ['UTF-16', Buffer.from(`\ufeff${first},100\n${second},90\n`, 'utf16le')],
])('reads %s', async (_name, content) => {
  expect(await read(content)).toBe(first + second);
});

it.each([
  [`${first}\n${second.slice(1)}`, /line 2/],
  [`${first}0\n${second}`, /line 1/],
  ['hash\n', /holds no PDQ hash/],
])('refuses a damaged list (%#)', async (content, message) => {
  await expect(read(content)).rejects.toThrow(message);
});
