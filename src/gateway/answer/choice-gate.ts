import type { PolicySettings } from '../../policy/policy-schema.js';
import { isListed, isToolAllowed } from '../tool-access.js';
import { withObjection } from '../verdicts.js';
import { isWire, type Wire } from '../wire.js';
import { clearLogprobs, clearToolCall, clearValue } from './clear-whole.js';
import type { AnswerEvent, ClearedEvent, Part, ToolCall } from './events.js';
import { createTextGate, type GateParts, type Release, type TextGate } from './text-gate.js';

const ENDS_SENTENCE = /(?:[.!?。！？]\s*|\n)$/;
const DENIED = {
  action: 'block',
  cause: 'tool_denied',
  reason: 'The policy does not allow this tool.',
} as const;
export const UNCONFIRMED = {
  action: 'block',
  cause: 'confirmation_required',
  reason: 'This action needs to be confirmed, because it follows content from an untrusted source.',
} as const;

export type ChoiceEvent = Exclude<AnswerEvent, { type: 'frame' | 'extension' | 'end' }>;

/** Gates the parts of one choice. Throws `Withheld`. */
export interface ChoiceGate {
  take(event: ChoiceEvent): AsyncGenerator<ClearedEvent>;
  /** The cleared tool calls. They go out together, once the whole answer is known. */
  calls: ToolCall[];
  /** Whether the calls must wait for the application. If so, the decision says so. */
  holdsForConfirmation(): Promise<boolean>;
}

interface OpenPart {
  part: Part;
  gate: TextGate;
  annotations: Wire[];
}

function moveOffsets(annotation: Wire, gate: TextGate): void {
  for (const [key, value] of Object.entries(annotation)) {
    if (isWire(value)) moveOffsets(value, gate);
    else if (typeof value === 'number' && /^(?:start_|end_)?index$/.test(key))
      annotation[key] = gate.offsetOf(value);
  }
}

export function createChoiceGate(
  parts: GateParts,
  tools: PolicySettings['tools'],
  requestHasUntrusted: boolean,
): ChoiceGate {
  const open = new Map<string, OpenPart>();
  const calls: ToolCall[] = [];
  const leads = new Map<Part['kind'], string>();
  let hasUntrusted = requestHasUntrusted;

  function opened(part: Part): OpenPart {
    const state = open.get(part.id) ?? {
      part,
      gate: createTextGate(parts, part.kind, leads.get(part.kind)),
      annotations: [],
    };
    open.set(part.id, state);
    return state;
  }

  async function* pass(part: Part, releases: AsyncIterable<Release>): AsyncGenerator<ClearedEvent> {
    for await (const { text, logprobs } of releases) {
      yield { type: 'text', part, text, logprobs: await clearLogprobs(parts, logprobs) };
    }
  }

  async function* close({ part, gate, annotations }: OpenPart): AsyncGenerator<ClearedEvent> {
    yield* pass(part, gate.flush());
    for (const annotation of annotations) {
      const value = await clearValue(parts, annotation);
      moveOffsets(value, gate);
      yield { type: 'annotation', part, value };
    }
    open.delete(part.id);
    leads.set(part.kind, `${gate.tail()}\n`);
    yield { type: 'text-end', part };
  }

  async function* take(event: ChoiceEvent): AsyncGenerator<ClearedEvent> {
    switch (event.type) {
      case 'text':
        return yield* pass(event.part, opened(event.part).gate.push(event.text, event.logprobs));
      case 'text-pause': {
        const { gate } = opened(event.part);
        if (ENDS_SENTENCE.test(gate.tail())) yield* pass(event.part, gate.flush());
        return;
      }
      case 'text-end':
        return yield* close(opened(event.part));
      case 'annotation':
        opened(event.part).annotations.push(event.value);
        return;
      case 'tool-call':
        calls.push(
          await clearToolCall(parts, event.call, isToolAllowed(tools, event.call.name) ? undefined : DENIED),
        );
        return;
      case 'data':
        // What a provider's own tools fetched is as untrusted as what the application's did.
        hasUntrusted ||= /search|fetch|mcp|result/.test(String(event.value.type));
        return yield { ...event, value: await clearValue(parts, event.value, event.unscreened) };
      case 'choice-end':
        for (const state of [...open.values()]) yield* close(state);
    }
  }

  return {
    take,
    calls,
    async holdsForConfirmation() {
      const call = hasUntrusted ? calls.find(({ name }) => isListed(tools.high_impact, name)) : undefined;
      if (!call) return false;
      await parts.record.count(withObjection(await parts.checks.check(call.name), UNCONFIRMED), call.name);
      return true;
    },
  };
}
