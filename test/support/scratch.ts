import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';

/** A folder that goes when the current test ends. `file` writes into it; objects are written as JSON. */
export function scratch() {
  const folder = mkdtempSync(join(tmpdir(), 'sluice-scratch-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return {
    folder,
    file(name, content) {
      const path = join(folder, name);
      if (content !== undefined)
        writeFileSync(
          path,
          typeof content === 'string' || Buffer.isBuffer(content) ? content : JSON.stringify(content),
        );
      return path;
    },
  };
}
