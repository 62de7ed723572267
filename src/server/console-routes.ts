import { readdir, readFile } from 'node:fs/promises';
import { extname } from 'node:path';
import type { App } from './routes.js';

/** Resolves to the built console from both src/ and dist/. */
const FOLDER = new URL('../../dist/console/', import.meta.url);

const TYPES: Record<string, string> = {
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript',
  '.css': 'text/css',
  '.svg': 'image/svg+xml',
};

/** Nothing inline and nothing from outside. Trusted Types closes the ways that a string could become markup. */
const CONTENT_SECURITY_POLICY = [
  "default-src 'none'",
  "script-src 'self'",
  "style-src 'self'",
  "connect-src 'self'",
  "img-src 'self' data:",
  'media-src data:',
  "base-uri 'none'",
  "form-action 'none'",
  "frame-ancestors 'none'",
  "require-trusted-types-for 'script'",
].join('; ');

/** Each built file is a route of its own, so no request can name a path. */
export async function addConsoleRoutes(app: App): Promise<void> {
  for (const found of await readdir(FOLDER, { recursive: true })) {
    const name = found.replaceAll('\\', '/');
    const type = TYPES[extname(name)];
    if (!type) continue;
    const headers = {
      'content-type': type,
      'content-security-policy': CONTENT_SECURITY_POLICY,
      'x-content-type-options': 'nosniff',
      'referrer-policy': 'no-referrer',
      'cache-control': name.startsWith('assets/') ? 'max-age=31536000, immutable' : 'no-cache',
    };
    app.get(
      name === 'index.html' ? '/' : `/${name}`,
      { config: { roles: 'public' }, schema: { hide: true } },
      async (_request, reply) => reply.headers(headers).send(await readFile(new URL(name, FOLDER))),
    );
  }
}
