import { randomUUID } from 'node:crypto';
import type { ClearedEvent, Ending, Part } from '../../answer/events.js';
import { asText, asWire, asWires, parseJson, type Wire, without } from '../../wire.js';
import { type AnswerWriter, afterText } from '../wire-format.js';

const SAFE_MESSAGE: Part = { id: 'safe-message', choice: 0, kind: 'content', wire: { type: 'text' } };

export function createMessagesWriter(request: Wire): AnswerWriter {
  const message: Wire = {
    id: `msg_${randomUUID()}`,
    type: 'message',
    role: 'assistant',
    model: request.model,
    stop_reason: null,
    stop_sequence: null,
    usage: { input_tokens: 0, output_tokens: 0 },
  };
  let content: Wire[] = [];
  const open = new Map<string, { index: number; block: Wire }>();
  let events: Wire[] = [];
  let isStarted = false;

  function startBlock(block: Wire, shown: Wire = block): number {
    const index = content.push(block) - 1;
    events.push({ type: 'content_block_start', index, content_block: structuredClone(shown) });
    return index;
  }

  function opened(part: Part): { index: number; block: Wire } {
    const known = open.get(part.id);
    if (known) return known;
    const block = {
      ...part.wire,
      ...(part.kind === 'signed' ? { thinking: '', signature: '' } : { text: '' }),
    };
    const state = { block, index: startBlock(block) };
    open.set(part.id, state);
    return state;
  }

  function sendDelta(index: number, delta: Wire): void {
    events.push({ type: 'content_block_delta', index, delta });
  }

  function writeText(part: Part, text: string): void {
    const { index, block } = opened(part);
    const field = part.kind === 'signed' ? 'thinking' : 'text';
    block[field] = asText(block[field]) + text;
    sendDelta(index, { type: `${field}_delta`, [field]: text });
  }

  function closePart(part: Part): void {
    const { index, block } = opened(part);
    const { signature } = part.wire;
    if (signature) {
      block.signature = signature;
      sendDelta(index, { type: 'signature_delta', signature });
    }
    open.delete(part.id);
    events.push({ type: 'content_block_stop', index });
  }

  function writeBlock(block: Wire, json: string | undefined): void {
    const index = startBlock(block, json === undefined ? block : { ...block, input: {} });
    if (json) sendDelta(index, { type: 'input_json_delta', partial_json: json });
    events.push({ type: 'content_block_stop', index });
  }

  function end({ blocked, notice }: Ending): void {
    const safeMessage = blocked.get(0);
    if (safeMessage !== undefined) {
      for (const { index } of open.values()) events.push({ type: 'content_block_stop', index });
      writeText(
        SAFE_MESSAGE,
        afterText(
          content.some(({ text }) => text),
          safeMessage,
        ),
      );
      closePart(SAFE_MESSAGE);
      content = [{ type: 'text', text: safeMessage }];
      const details = { type: 'refusal', category: null, explanation: notice?.reason ?? null };
      Object.assign(message, { stop_reason: 'refusal', stop_sequence: null, stop_details: details });
    }
    message.stop_reason ??= content.some(({ type }) => type === 'tool_use') ? 'tool_use' : 'end_turn';
    message.sluice = notice;
    const { stop_reason, stop_sequence, stop_details, container, usage, context_management } = message;
    const delta = { stop_reason, stop_sequence, stop_details, container };
    events.push(
      { type: 'message_delta', delta, usage, context_management, sluice: notice },
      { type: 'message_stop' },
    );
  }

  function noteFrame(frame: Wire): void {
    const counted = Object.entries(asWire(frame.usage)).filter(([, count]) => count !== null || !isStarted);
    Object.assign(message, without(frame, 'usage'), {
      usage: { ...asWire(message.usage), ...Object.fromEntries(counted) },
    });
  }

  function take(event: ClearedEvent): void {
    if (event.type === 'text') writeText(event.part, event.text);
    else if (event.type === 'text-end') closePart(event.part);
    else if (event.type === 'end') end(event);
    else if (event.type === 'annotation') {
      const { index, block } = opened(event.part);
      block.citations = [...asWires(block.citations), event.value];
      sendDelta(index, { type: 'citations_delta', citation: event.value });
    } else if (event.type === 'tool-call') {
      const { name, input, wire } = event.call;
      writeBlock({ ...wire, name, input: parseJson(input) ?? {} }, input);
    } else if (event.type === 'data')
      writeBlock({ ...event.value, ...event.wire }, JSON.stringify(event.value.input));
  }

  return {
    write(event) {
      if (event.type === 'frame') noteFrame(event.frame);
      events = isStarted
        ? []
        : [{ type: 'message_start', message: { ...message, content: [], stop_reason: null } }];
      isStarted = true;
      take(event);
      return events;
    },
    fail: (error) => ({ type: 'error', error }),
    whole: () => ({ ...message, content }),
  };
}
