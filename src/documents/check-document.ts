import type { z } from 'zod';
import { parseBoolean } from '../files/parse-boolean.js';
import { isContainer, MAX_NESTING, nestsTooDeep } from './nesting.js';
import type { WrittenDocument } from './read-document.js';

type Issue = z.core.$ZodIssue;
type Container = Record<PropertyKey, unknown>;

function lowerKey(container: unknown, key: PropertyKey): boolean {
  const lowered = String(key).toLowerCase();
  if (!isContainer(container) || !Object.hasOwn(container, key) || lowered in container) return false;
  container[lowered] = container[key];
  delete container[key];
  return true;
}

/** The one thing that a value of the wrong spelling can mean, if there is one. */
function respell(issue: Issue, value: unknown): unknown {
  const word = String(value).trim().toLowerCase();
  if (isContainer(value)) return undefined;
  if (issue.code === 'invalid_value') return issue.values.find((allowed) => allowed === word);
  if (issue.code !== 'invalid_type') return undefined;
  if (issue.expected === 'boolean') return parseBoolean(word);
  if (issue.expected === 'number' && /^\d+(\.\d+)?$/.test(word)) return Number(word);
  return undefined;
}

function mend(root: unknown, issue: Issue): boolean {
  const at = (path: PropertyKey[]): unknown =>
    path.reduce<unknown>((node, key) => (isContainer(node) ? node[key] : undefined), root);
  if (issue.code === 'unrecognized_keys') {
    return issue.keys.filter((key) => lowerKey(at(issue.path), key)).length > 0;
  }
  const key = issue.path.at(-1);
  const parent = at(issue.path.slice(0, -1));
  if (key === undefined || !isContainer(parent)) return false;
  if (issue.code === 'invalid_key') return lowerKey(parent, key);
  return mendValue(parent, key, issue);
}

function mendValue(parent: Container, key: PropertyKey, issue: Issue): boolean {
  // A key with nothing under it is what remains when its entries are commented out.
  const wantsEntries =
    issue.code === 'invalid_type' && ['array', 'object', 'record'].includes(issue.expected);
  if (parent[key] === null && wantsEntries && !Array.isArray(parent)) return delete parent[key];
  const meant = respell(issue, parent[key]);
  if (meant === undefined) return false;
  parent[key] = meant;
  return true;
}

/**
 * Validates a document, forgiving letter case and `yes` for `true`.
 * Returns it both as written (with those mended) and with the schema's defaults.
 */
export function checkDocument<Schema extends z.ZodType>(
  document: WrittenDocument,
  schema: Schema,
): { written: z.input<Schema>; parsed: z.output<Schema> } {
  if (nestsTooDeep(document.value)) throw document.fault([], `nests deeper than ${MAX_NESTING} levels`);
  const written = structuredClone(document.value);
  for (;;) {
    const checked = schema.safeParse(written);
    if (checked.success) return { written: written as z.input<Schema>, parsed: checked.data };
    const { issues } = checked.error;
    if (issues.filter((issue) => mend(written, issue)).length > 0) continue;
    const unknownField = issues.find((issue) => issue.code === 'unrecognized_keys');
    if (unknownField)
      throw document.fault([...unknownField.path, unknownField.keys[0] ?? ''], 'unknown field');
    throw document.fault(issues[0]?.path ?? [], issues[0]?.message ?? 'is not valid');
  }
}
