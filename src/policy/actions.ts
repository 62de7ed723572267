/** From the mildest to the strictest. A case that waits for a person is milder than a settled refusal. */
export const ACTIONS = ['allow', 'warn', 'redact', 'escalate', 'replace', 'block'] as const;
export type Action = (typeof ACTIONS)[number];

export function isStricter(action: Action, than: Action): boolean {
  return ACTIONS.indexOf(action) > ACTIONS.indexOf(than);
}

export function isFlagged(action: Action): boolean {
  return isStricter(action, 'redact');
}
