import { matchesOf } from '../../text/matches-of.js';
import type { Span } from '../../text/span.js';

const BEGIN = /-----BEGIN [A-Z\d ]{0,20}PRIVATE KEY(?: BLOCK)?-----/g;
const END = /[\s"',+]*-----END [A-Z\d ]{0,20}PRIVATE KEY(?: BLOCK)?-----/y;
const HEADER = /\s*(?:Proc-Type|DEK-Info|Version|Comment): [^\n]*/y;
const FULL_LINE = /[\s"',+]{0,200}[A-Za-z\d/=][A-Za-z\d+/=]{15,}/y;
const SHORT_LINE = /\s*[A-Za-z\d+/=]{1,15}(?=\s+(?:=\S{4}\s+)?-----END )|\s*[A-Za-z\d+/]{1,15}=+/y;

/** Short last lines and the END line, which may still follow a key's last full line. */
export const LONGEST_KEY_ENDING = 100;

function skip(text: string, position: number, pattern: RegExp): number {
  let end = position;
  pattern.lastIndex = position;
  while (pattern.test(text)) end = pattern.lastIndex;
  return end;
}

/** Every BEGIN line, with as much of a key as follows it. A key that was cut short is still a secret. */
export function privateKeyBlocks(text: string): (Span & { hasBody: boolean; isClosed: boolean })[] {
  const blocks = [];
  let end = 0;
  for (const begin of text.includes('-----BEGIN') ? matchesOf(text, BEGIN) : []) {
    if (begin.index < end) continue;
    const bodyStart = skip(text, begin.index + begin[0].length, HEADER);
    const bodyEnd = skip(text, skip(text, bodyStart, FULL_LINE), SHORT_LINE);
    end = skip(text, bodyEnd, END);
    blocks.push({ start: begin.index, end, hasBody: bodyEnd > bodyStart, isClosed: end > bodyEnd });
  }
  return blocks;
}
