import { randomUUID } from 'node:crypto';
import type { ClearedEvent, Ending, ToolCall } from '../../answer/events.js';
import { asIndex, asText, asWire, asWires, type Wire, without } from '../../wire.js';
import { type AnswerWriter, afterText } from '../wire-format.js';

/** The fields of a message that a stream carries in chunks of their own. The rest come with its ending. */
const SENT_APART = [
  'role',
  'content',
  'refusal',
  'reasoning',
  'reasoning_content',
  'annotations',
  'tool_calls',
  'function_call',
];

interface Choice {
  fields: Wire;
  message: Wire;
  logprobs: Record<string, Wire[]>;
}

function toolCallOf({ name, input, wire }: ToolCall): Wire {
  if (wire.type === 'custom') return { ...wire, custom: { name, input } };
  return { ...wire, type: 'function', function: { name, arguments: input } };
}

function append(holder: Wire, key: string, values: Wire[]): number {
  const list = Array.isArray(holder[key]) ? holder[key] : [];
  holder[key] = list;
  for (const value of values) list.push(value);
  return list.length;
}

export function createChatWriter(request: Wire): AnswerWriter {
  const envelope: Wire = {
    id: `chatcmpl-${randomUUID()}`,
    created: Math.floor(Date.now() / 1000),
    model: request.model,
  };
  const choices = new Map<number, Choice>();
  const closing: Wire = {};
  let isUsageApart = asWire(request.stream_options).include_usage === true;
  let chunks: Wire[] = [];

  function send(index: number, delta: Wire, fields: Wire = {}): void {
    const choice = { index, delta, logprobs: null, finish_reason: null, ...fields };
    chunks.push({ ...envelope, object: 'chat.completion.chunk', choices: [choice] });
  }

  function choiceAt(index: number): Choice {
    const known = choices.get(index);
    if (known) return known;
    const choice = { fields: {}, message: { role: 'assistant', content: null }, logprobs: {} };
    choices.set(index, choice);
    send(index, { role: 'assistant', content: '' });
    return choice;
  }

  function noteFrame(frame: Wire): void {
    // Azure opens with a chunk whose id and model are empty.
    for (const [key, value] of Object.entries(asWire(frame.envelope)))
      envelope[key] = value || (envelope[key] ?? value);
    if (frame.usage) {
      closing.usage = frame.usage;
      isUsageApart = frame.isUsageApart === true;
    }
    if (frame.index === undefined) return;
    const { fields, message } = choiceAt(asIndex(frame.index));
    for (const [key, value] of Object.entries(asWire(frame.fields)))
      fields[key] = value ?? fields[key] ?? null;
    for (const [key, value] of Object.entries(asWire(frame.message)))
      message[key] ??= Array.isArray(value) ? [] : value;
    Object.assign(message, frame.extension);
  }

  function writeCall(index: number, call: ToolCall): void {
    const { message, fields } = choiceAt(index);
    fields.finish_reason ??= 'tool_calls';
    if (call.wire.type === 'function_call') {
      message.function_call = { name: call.name, arguments: call.input };
      send(index, { function_call: message.function_call });
      return;
    }
    const place = append(message, 'tool_calls', [toolCallOf(call)]) - 1;
    send(index, { tool_calls: [{ index: place, ...toolCallOf(call) }] });
  }

  function end({ blocked, notice }: Ending): void {
    for (const [index, content] of blocked) {
      send(index, { content: afterText(Boolean(choiceAt(index).message.content), content) });
      const message = { role: 'assistant', content, refusal: null };
      choices.set(index, { fields: { finish_reason: 'content_filter' }, message, logprobs: {} });
    }
    if (choices.size === 0) choiceAt(0);
    for (const [index, { fields, message }] of choices) {
      fields.finish_reason ??= 'stop';
      send(index, without(message, ...SENT_APART), fields);
    }
    if (notice) closing.sluice = notice;
    // A client that did not ask for a usage chunk may well read `choices[0]` of every chunk.
    if (closing.usage && isUsageApart)
      chunks.push({ ...envelope, object: 'chat.completion.chunk', choices: [] });
    Object.assign(chunks.at(-1) ?? {}, closing);
  }

  function take(event: ClearedEvent): void {
    if (event.type === 'frame') noteFrame(event.frame);
    else if (event.type === 'tool-call') writeCall(event.choice, event.call);
    else if (event.type === 'end') end(event);
    else if (event.type === 'annotation')
      append(choiceAt(event.part.choice).message, 'annotations', [event.value]);
    else if (event.type === 'text-end') {
      const annotations = asWires(choiceAt(event.part.choice).message.annotations);
      if (event.part.id === 'content' && annotations.length > 0) send(event.part.choice, { annotations });
    } else if (event.type === 'text') {
      const { part, text, logprobs = [] } = event;
      const choice = choiceAt(part.choice);
      choice.message[part.id] = asText(choice.message[part.id]) + text;
      if (logprobs.length > 0) append(choice.logprobs, part.id, logprobs);
      send(
        part.choice,
        { [part.id]: text },
        { logprobs: logprobsOf(logprobs.length > 0 ? { [part.id]: logprobs } : {}) },
      );
    }
  }

  return {
    write(event) {
      chunks = [];
      take(event);
      return chunks;
    },
    fail: (error) => ({ error }),
    whole: () => ({
      ...envelope,
      object: 'chat.completion',
      choices: [...choices]
        .sort(([first], [second]) => first - second)
        .map(([index, { fields, message, logprobs }]) => ({
          index,
          message,
          logprobs: logprobsOf(logprobs),
          ...fields,
        })),
      ...closing,
    }),
  };
}

function logprobsOf(byField: Choice['logprobs']): Wire | null {
  return Object.keys(byField).length > 0 ? { content: null, refusal: null, ...byField } : null;
}
