import type { ClearedEvent, Ending, Part } from '../../gateway/answer/events.js';
import { type AnswerWriter, afterText } from '../../gateway/formats/wire-format.js';
import { asText, asWire, type Wire } from '../../gateway/wire.js';

const SAFE_MESSAGE: Part = {
  id: 'safe-message',
  choice: 0,
  kind: 'content',
  wire: { type: 'text', id: 'safe-message' },
};

/** Turns cleared events into the AI SDK's stream parts, and into its generated result. */
export function createPartWriter(): Pick<AnswerWriter, 'write' | 'whole'> {
  const finish: Wire = { usage: { inputTokens: {}, outputTokens: {} } };
  const open = new Map<Part, Wire>();
  let content: Wire[] = [];
  let parts: Wire[] = [];

  function opened(part: Part): Wire {
    const known = open.get(part);
    if (known) return known;
    const whole = { type: part.wire.type, text: '' };
    open.set(part, whole);
    content.push(whole);
    parts.push({ ...part.wire, type: `${part.wire.type}-start` });
    return whole;
  }

  function writeText(part: Part, delta: string): void {
    const whole = opened(part);
    whole.text = asText(whole.text) + delta;
    parts.push({ type: `${part.wire.type}-delta`, id: part.wire.id, delta });
  }

  function close(part: Part): void {
    opened(part).providerMetadata = part.wire.providerMetadata;
    open.delete(part);
    parts.push({ ...part.wire, type: `${part.wire.type}-end` });
  }

  function writeWhole(part: Wire): void {
    content.push(part);
    parts.push(part);
  }

  function end({ blocked, notice }: Ending): void {
    const text = blocked.get(0);
    if (text !== undefined) {
      for (const part of [...open.keys()]) close(part);
      writeText(
        SAFE_MESSAGE,
        afterText(
          content.some(({ type }) => type === 'text'),
          text,
        ),
      );
      close(SAFE_MESSAGE);
      content = [{ type: 'text', text }];
      finish.finishReason = { unified: 'content-filter', raw: undefined };
    }
    finish.finishReason ??= { unified: 'tool-calls', raw: undefined };
    if (notice) finish.providerMetadata = { ...asWire(finish.providerMetadata), sluice: notice };
    parts.push({ ...finish, type: 'finish' });
  }

  function take(event: ClearedEvent): void {
    if (event.type === 'text') writeText(event.part, event.text);
    else if (event.type === 'text-end') close(event.part);
    else if (event.type === 'tool-call') writeWhole({ ...event.call.wire, input: event.call.input });
    else if (event.type === 'data') writeWhole({ ...event.value, ...event.wire });
    else if (event.type === 'end') end(event);
    else if (event.type === 'frame') {
      const { type, ...fields } = event.frame;
      if (type === 'finish') Object.assign(finish, fields);
      else parts.push(event.frame);
    }
  }

  return {
    write(event) {
      parts = [];
      take(event);
      return parts;
    },
    whole: () => ({ providerMetadata: undefined, ...finish, content }),
  };
}
