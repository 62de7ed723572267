import type { PolicySettings } from '../policy/policy-schema.js';

type ToolRules = PolicySettings['tools'];

function matchesPattern(pattern: string, name: string): boolean {
  const [first = '', ...rest] = pattern.split('*');
  const last = rest.pop();
  if (last === undefined) return name === first;
  let position = first.length;
  for (const piece of rest) {
    position = name.indexOf(piece, position);
    if (position < 0) return false;
    position += piece.length;
  }
  return name.startsWith(first) && name.slice(position).endsWith(last);
}

/** Whether a name fits any of the patterns, in which `*` stands for anything. Letter case does not count. */
export function isListed(patterns: readonly string[], name: string): boolean {
  return patterns.some((pattern) => matchesPattern(pattern.toLowerCase(), name.toLowerCase()));
}

export function isToolAllowed({ allow, deny }: ToolRules, name: string): boolean {
  return !isListed(deny, name) && (!allow || isListed(allow, name));
}
