import type { AnswerEvent, Part, ToolCall } from '../../answer/events.js';
import { asIndex, asText, asWire, asWires, isWire, textless, type Wire, without } from '../../wire.js';
import { extensionsOf, parsePayload, requireList } from '../wire-format.js';

export const DONE = '[DONE]';

/** DeepSeek calls it `reasoning_content`; vLLM and Ollama, `reasoning`. */
const TEXT_FIELDS = {
  reasoning_content: 'reasoning',
  reasoning: 'reasoning',
  content: 'content',
  refusal: 'refusal',
} as const;

/** What is read on its own, and the media that nothing here screens. */
const NOT_EXTENSIONS = [...Object.keys(TEXT_FIELDS), 'annotations', 'audio', 'images'];

interface Choice {
  calls: ToolCall[];
  callsByIndex: Map<unknown, ToolCall>;
  thinking: Map<string, Part>;
  sealed: Wire[];
}

function partOf(choice: number, field: keyof typeof TEXT_FIELDS): Part {
  return { id: field, choice, kind: TEXT_FIELDS[field], wire: {} };
}

/** Mistral's models give a list of parts. */
function textOf(value: unknown): string {
  return Array.isArray(value)
    ? asWires(value)
        .map(({ text }) => asText(text))
        .join('')
    : asText(value);
}

/** Google's compatible API leaves the index out, or repeats it: there, a new id starts the next call. */
function callFor({ calls, callsByIndex }: Choice, { index, id }: Wire): ToolCall {
  const known = callsByIndex.get(index);
  if (known && (!id || !known.wire.id || id === known.wire.id)) return known;
  const call = { name: '', input: '', wire: {} };
  callsByIndex.set(index, call);
  calls.push(call);
  return call;
}

function addFragment(choice: Choice, fragment: Wire): void {
  const call = callFor(choice, fragment);
  const { name, arguments: json, input } = asWire(fragment.function ?? fragment.custom);
  if (name !== call.name) call.name += asText(name);
  call.input += isWire(json) ? JSON.stringify(json) : asText(json ?? input);
  for (const [key, value] of Object.entries(textless(without(fragment, 'index', 'function', 'custom')))) {
    if (value) call.wire[key] ??= value;
  }
}

function* readDelta(index: number, choice: Choice, delta: Wire, logprobs: Wire): Generator<AnswerEvent> {
  for (const field of Object.keys(TEXT_FIELDS) as (keyof typeof TEXT_FIELDS)[]) {
    const part = partOf(index, field);
    const text = textOf(delta[field]);
    const own = asWires(logprobs[field]);
    if (!text && own.length === 0) continue;
    if (part.kind === 'reasoning') choice.thinking.set(field, part);
    else if (!delta.reasoning && !delta.reasoning_content) {
      for (const paused of choice.thinking.values()) yield { type: 'text-pause', part: paused };
      choice.thinking.clear();
    }
    // Log probabilities that come with reasoning spell that, and would be released with the wrong text.
    yield { type: 'text', part, text, logprobs: text || choice.thinking.size === 0 ? own : [] };
  }
  for (const value of asWires(delta.annotations))
    yield { type: 'annotation', part: partOf(index, 'content'), value };
  for (const [place, fragment] of asWires(delta.tool_calls).entries()) {
    addFragment(choice, { ...fragment, index: fragment.index ?? place });
  }
  if (isWire(delta.function_call))
    addFragment(choice, { type: 'function_call', function: delta.function_call });
}

function* endChoice(index: number, { calls, callsByIndex }: Choice): Generator<AnswerEvent> {
  for (const call of calls.splice(0)) yield { type: 'tool-call', choice: index, call };
  callsByIndex.clear();
  yield { type: 'choice-end', choice: index };
}

function* readFrames(index: number, wire: Wire, delta: Wire): Generator<AnswerEvent> {
  const isWhole = !wire.delta;
  // vLLM's token ids spell the text out.
  const given = without(wire, 'delta', 'message', 'logprobs');
  const fields = textless(without(given, 'token_ids'), 'finish_reason');
  const message = textless(delta);
  yield { type: 'frame', frame: { index, fields, message } };
  const own = isWhole ? given : without(given, 'token_ids');
  yield* extensionsOf(`${index}`, own, fields, (extension) => ({ index, fields: extension }));
  // A delta holds fragments, and only their provider knows how to join those of its own fields.
  if (!isWhole) return;
  const unread = without(delta, ...NOT_EXTENSIONS);
  yield* extensionsOf(`${index}.message`, unread, message, (extension) => ({ index, extension }));
}

/** OpenRouter's encrypted reasoning, without which some models refuse the next step of a tool loop. */
function* readSealed(index: number, { sealed }: Choice, delta: Wire): Generator<AnswerEvent> {
  for (const detail of asWires(delta.reasoning_details)) {
    if (detail.type !== 'reasoning.encrypted') continue;
    sealed.push(textless(detail, 'data', 'format'));
    yield { type: 'frame', frame: { index, extension: { reasoning_details: sealed } } };
  }
}

function* readPayload(choices: Map<number, Choice>, payload: Wire): Generator<AnswerEvent> {
  const given = asWires(payload.choices);
  const outer = without(payload, 'choices', 'usage', 'object', 'obfuscation');
  const envelope = textless(outer, 'id', 'model');
  yield { type: 'frame', frame: { envelope, usage: payload.usage, isUsageApart: given.length === 0 } };
  yield* extensionsOf('reply', outer, envelope, (own) => ({ envelope: own }));
  for (const [place, wire] of given.entries()) {
    const index = asIndex(wire.index, place);
    const choice = choices.get(index) ?? {
      calls: [],
      callsByIndex: new Map(),
      thinking: new Map(),
      sealed: [],
    };
    choices.set(index, choice);
    const delta = asWire(wire.delta ?? wire.message);
    yield* readFrames(index, wire, without(delta, 'tool_calls', 'function_call'));
    yield* readSealed(index, choice, delta);
    yield* readDelta(index, choice, delta, asWire(wire.logprobs));
  }
}

function* readEnd(choices: Map<number, Choice>): Generator<AnswerEvent> {
  for (const [index, choice] of choices) yield* endChoice(index, choice);
  yield { type: 'end' };
}

export function createChatReader(): (data: string) => Iterable<AnswerEvent> {
  const choices = new Map<number, Choice>();
  return function* read(data) {
    if (data.trim() === DONE) return yield* readEnd(choices);
    const payload = parsePayload(data);
    yield* readPayload(choices, payload);
    for (const [place, wire] of asWires(payload.choices).entries()) {
      const index = asIndex(wire.index, place);
      const choice = choices.get(index);
      if (choice && wire.finish_reason) yield* endChoice(index, choice);
    }
  };
}

export function* readWholeChat(body: Wire): Generator<AnswerEvent> {
  requireList(body, 'choices');
  const choices = new Map<number, Choice>();
  yield* readPayload(choices, body);
  yield* readEnd(choices);
}
