import { createRequire } from 'node:module';
import type { RE2JS } from 're2js';

const require = createRequire(import.meta.url);

/** Compiles a tenant's pattern for linear-time matching. Most policies have none, so the engine loads on first use. */
export function compilePattern(regex: string): RE2JS {
  const engine: { RE2JS: typeof RE2JS } = require('re2js');
  return engine.RE2JS.compile(regex);
}
