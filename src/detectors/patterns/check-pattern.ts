import { compilePattern } from './compile-pattern.js';

/** What is wrong with a policy's pattern, or null if it can be used. */
export function checkPattern(regex: string): string | null {
  try {
    return compilePattern(regex).matcher('').find() ? 'it matches empty text, and so every message' : null;
  } catch (error) {
    if (/\(\?<?[=!]|\\[1-9]/.test(regex)) return 'RE2 has no look-around and no back-references';
    return error instanceof Error ? error.message : 'it is not valid RE2 syntax';
  }
}
