import { isMap, isNode, isScalar, isSeq, LineCounter, parseDocument } from 'yaml';
import { type ErrorCode, SluiceError } from '../errors.js';

export type FieldPath = readonly PropertyKey[];

/** Settings as somebody wrote them, able to say where a fault is. */
export interface WrittenDocument {
  value: unknown;
  fault(path: FieldPath, problem: string): SluiceError;
}

export interface DocumentOrigin {
  /** The file's name, or a word such as `policy`. */
  name: string;
  code: ErrorCode;
}

export function formatPath(path: FieldPath): string {
  return path
    .map((key) => (typeof key === 'number' ? `[${key}]` : `.${String(key)}`))
    .join('')
    .replace(/^\./, '');
}

function fieldFault(origin: DocumentOrigin, path: FieldPath, problem: string, line?: number): SluiceError {
  const field = formatPath(path);
  const place = line === undefined ? origin.name : `${origin.name}, line ${line}`;
  const message = [place, field, problem].filter(Boolean).join(': ');
  return new SluiceError(origin.code, message, field ? { param: field } : {});
}

/** Wraps settings that arrived as an object, and so have no lines. */
export function documentOf(value: unknown, origin: DocumentOrigin): WrittenDocument {
  return { value, fault: (path, problem) => fieldFault(origin, path, problem) };
}

/** The offset of the deepest part of `path` that the document holds. Keys match in any letter case. */
function offsetOf(root: unknown, path: FieldPath): number {
  let node = root;
  let offset = 0;
  for (const step of path) {
    let marker: unknown;
    if (isMap(node)) {
      const name = String(step).toLowerCase();
      const pair = node.items.find(({ key }) => isScalar(key) && String(key.value).toLowerCase() === name);
      marker = pair?.key;
      node = pair?.value;
    } else if (isSeq(node)) {
      node = node.items[Number(step)];
      marker = node;
    }
    if (!isNode(marker)) break;
    offset = marker.range?.[0] ?? offset;
  }
  return offset;
}

/** Reads YAML or JSON. */
export function readDocument(text: string, origin: DocumentOrigin): WrittenDocument {
  if (!text.trim()) throw fieldFault(origin, [], 'is empty');
  const lineCounter = new LineCounter();
  const lineAt = (offset: number): number => lineCounter.linePos(offset).line;
  const document = parseDocument(text.replace(/\r\n?/g, '\n'), { lineCounter, prettyErrors: false });
  const [syntaxError] = document.errors;
  if (syntaxError) throw fieldFault(origin, [], syntaxError.message, lineAt(syntaxError.pos[0]));
  try {
    return {
      value: document.toJS() ?? {},
      fault: (path, problem) => fieldFault(origin, path, problem, lineAt(offsetOf(document.contents, path))),
    };
  } catch (error) {
    throw fieldFault(origin, [], error instanceof Error ? error.message : 'could not be read');
  }
}
