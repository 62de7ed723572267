import type { Part } from '../../answer/events.js';

export interface TextPartShape {
  kind: Part['kind'];
  /** The type of the item that holds it, and that item's list. */
  item: 'message' | 'reasoning';
  list: 'content' | 'summary';
  field: 'text' | 'refusal';
  /** The names of its events, between `response.` and `.delta`, `.added` or `.done`. */
  textEvent: string;
  partEvent: string;
}

const IN_CONTENT = { list: 'content', field: 'text', partEvent: 'content_part' } as const;

/** The parts whose text is released as it comes, by their `type`. */
export const TEXT_PARTS = {
  output_text: { ...IN_CONTENT, kind: 'content', item: 'message', textEvent: 'output_text' },
  refusal: { ...IN_CONTENT, kind: 'refusal', item: 'message', textEvent: 'refusal', field: 'refusal' },
  reasoning_text: { ...IN_CONTENT, kind: 'reasoning', item: 'reasoning', textEvent: 'reasoning_text' },
  summary_text: {
    kind: 'reasoning',
    item: 'reasoning',
    list: 'summary',
    field: 'text',
    textEvent: 'reasoning_summary_text',
    partEvent: 'reasoning_summary_part',
  },
} satisfies Record<string, TextPartShape>;

export type TextPartType = keyof typeof TEXT_PARTS;

export function isTextPartType(type: unknown): type is TextPartType {
  return typeof type === 'string' && Object.hasOwn(TEXT_PARTS, type);
}

/** The items that the application is asked to act on, and the field that holds each one's input. */
export const CALL_FIELDS = new Map([
  ['function_call', 'arguments'],
  ['custom_tool_call', 'input'],
  ['mcp_approval_request', 'arguments'],
  ['computer_call', 'action'],
  ['local_shell_call', 'action'],
  ['shell_call', 'action'],
  ['apply_patch_call', 'operation'],
]);
