import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { ERROR_STATUS } from './errors.js';

it('documents every error code with its status, and no other', () => {
  const page = readFileSync('docs/api/errors.md', 'utf8');
  const rows = Array.from(page.matchAll(/^\| `(\w+)` \| (\d{3}) \|/gm), ([, code, status]) => [
    code,
    Number(status),
  ]);
  expect(Object.fromEntries(rows)).toEqual(ERROR_STATUS);
});
