import type { z } from 'zod';
import { SluiceError } from '../errors.js';
import { formatPath } from './read-document.js';

type Fault = Pick<z.core.$ZodIssue, 'path' | 'message'>;

/** Zod says only "Invalid input" of a union. The branch that got furthest says what is really wrong. */
function mostSpecific(issue: z.core.$ZodIssue): Fault {
  if (issue.code !== 'invalid_union') return issue;
  const [deepest] = issue.errors
    .flatMap((branch) => branch.slice(0, 1).map(mostSpecific))
    .sort((first, second) => second.path.length - first.path.length);
  if (!deepest || deepest.path.length === 0) return issue;
  return { path: [...issue.path, ...deepest.path], message: deepest.message };
}

/** Validates what a program sent. Throws `invalid_request`, naming the field. */
export function parseRequest<Schema extends z.ZodType>(
  schema: Schema,
  value: unknown,
  name: string,
): z.output<Schema> {
  const checked = schema.safeParse(value);
  if (checked.success) return checked.data;
  const [fault] = checked.error.issues.slice(0, 1).map(mostSpecific);
  const param = formatPath(fault?.path ?? []);
  throw new SluiceError('invalid_request', `${param || name}: ${fault?.message}`, param ? { param } : {});
}
