import type { Action } from '../../policy/actions.js';
import type { Wire } from '../wire.js';

/** One run of text in an answer. */
export interface Part {
  id: string;
  choice: number;
  /** The provider signs `signed` text, so it can be passed or blocked but never edited. */
  kind: 'content' | 'refusal' | 'reasoning' | 'signed';
  /** What the format's writer needs to put it back in place. It holds no text. */
  wire: Wire;
}

export interface ToolCall {
  name: string;
  /** Whole, and usually JSON. */
  input: string;
  wire: Wire;
}

/** The events that the gate both takes and gives. */
type CommonEvent =
  | { type: 'text'; part: Part; text: string; logprobs?: Wire[] }
  | { type: 'annotation'; part: Part; value: Wire }
  | { type: 'text-end'; part: Part }
  | { type: 'tool-call'; choice: number; call: ToolCall }
  /** Anything else that arrives whole, such as the result of a tool that the provider ran. */
  | { type: 'data'; choice: number; value: Wire; wire?: Wire; unscreened?: string }
  /** Structure and usage. It holds no text, and keeps its place among the other events. */
  | { type: 'frame'; frame: Wire };

/** An answer as the upstream gave it, in no particular wire format. */
export type AnswerEvent =
  | CommonEvent
  /** The part has probably ended, in a format that does not say so. */
  | { type: 'text-pause'; part: Part }
  | { type: 'choice-end'; choice: number }
  /** A frame with a provider's own field that carries text. A later one with the same `id` replaces it. */
  | { type: 'extension'; id: string; frame: Wire }
  /** The upstream's terminator. */
  | { type: 'end' };

/** What the client is told about an answer that was not simply allowed, in the reply's `sluice` field. */
export interface Notice {
  decision_id: string;
  review_id: string | null;
  action: Action;
  reason: string | null;
  confirmations?: { choice: number; token: string; calls: { name: string; arguments: string }[] }[];
}

export interface Ending {
  type: 'end';
  /** The message to show for each choice that was withheld. */
  blocked: Map<number, string>;
  notice?: Notice | undefined;
}

/** What may go to the client. The last event is the `end`, which comes after the decision is recorded. */
export type ClearedEvent = CommonEvent | Ending;
