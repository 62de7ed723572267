import { execFile, spawnSync } from 'node:child_process';
import { mkdtempSync } from 'node:fs';
import { readFile, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import sharp, { type Sharp } from 'sharp';

export const run = promisify(execFile);

/** False, with a note that says so, if a program that the tests need is missing. */
export function isInstalled(...programs: string[]): boolean {
  const missing = programs.filter((program) => spawnSync(program, ['-version'], { timeout: 20_000 }).error);
  if (missing.length > 0) console.warn(`Skipping media tests that need ${missing.join(' and ')}.`);
  return missing.length === 0;
}

export interface Lettering {
  ink?: string;
  paper?: string;
  width?: number;
  height?: number;
}

export function lettered(
  text: string,
  { ink = 'black', paper = 'white', width = 480, height = 96 }: Lettering = {},
): Sharp {
  const lines = text.split('\n').map((line, at) => `<text x="14" y="${38 + at * 36}">${line}</text>`);
  return sharp(
    Buffer.from(`<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}">
      <rect width="100%" height="100%" fill="${paper}"/>
      <g font-family="DejaVu Sans, sans-serif" font-size="22" fill="${ink}">${lines.join('')}</g>
    </svg>`),
  );
}

export interface Studio {
  path(name: string): string;
  /** Runs ffmpeg on arguments that are a space apart, and returns the file that it wrote. */
  ffmpeg(args: string, name: string): Promise<Buffer>;
  remove(): Promise<void>;
}

/** A temporary folder to make recordings in. */
export function createStudio(): Studio {
  const folder = mkdtempSync(join(tmpdir(), 'sluice-studio-'));
  const path = (name: string): string => join(folder, name);
  return {
    path,
    async ffmpeg(args, name) {
      await run('ffmpeg', ['-v', 'error', '-y', ...args.split(' '), name], { cwd: folder });
      return readFile(path(name));
    },
    remove: () => rm(folder, { recursive: true, force: true }),
  };
}
