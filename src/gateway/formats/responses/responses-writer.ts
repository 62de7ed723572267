import { randomUUID } from 'node:crypto';
import type { ClearedEvent, Ending, Part } from '../../answer/events.js';
import { asIndex, asWire, isWire, type Wire } from '../../wire.js';
import { type AnswerWriter, afterText } from '../wire-format.js';
import { createOutputWriter } from './output-writer.js';

const SAFE_MESSAGE: Part = {
  id: 'safe-message',
  choice: 0,
  kind: 'content',
  wire: { index: -1, type: 'output_text' },
};
/** A response repeats these. The upstream's copies are masked and hardened, so the client gets its own back. */
export const ECHOED = [
  'instructions',
  'tools',
  'metadata',
  'prompt',
  'user',
  'safety_identifier',
  'prompt_cache_key',
];

export function createResponsesWriter(request: Wire): AnswerWriter {
  const echoed = structuredClone(
    Object.fromEntries(Object.entries(request).filter(([key]) => ECHOED.includes(key))),
  );
  const response: Wire = {
    id: `resp_${randomUUID()}`,
    object: 'response',
    created_at: Math.floor(Date.now() / 1000),
    model: request.model,
    error: null,
    incomplete_details: null,
  };
  let events: Wire[] = [];
  let sequence = 0;
  let hasText = false;
  const writer = createOutputWriter(send);
  let { output } = writer;

  function send(type: string, fields: Wire): void {
    events.push({ type: `response.${type}`, sequence_number: sequence++, ...fields });
  }

  function end({ blocked, notice }: Ending): void {
    const text = blocked.get(0);
    if (text !== undefined) {
      writer.closeAll('incomplete');
      writer.text(SAFE_MESSAGE, afterText(hasText, text));
      Object.assign(response, { status: 'incomplete', incomplete_details: { reason: 'content_filter' } });
      output = [
        {
          ...writer.output.at(-1),
          status: 'incomplete',
          content: [{ type: 'output_text', text, annotations: [] }],
        },
      ];
    }
    const status = response.status === 'incomplete' ? 'incomplete' : 'completed';
    writer.closeAll(status);
    Object.assign(response, { status, sluice: notice });
    send(status, { response: { ...response, output: writer.output } });
  }

  function take(event: ClearedEvent): void {
    if (event.type === 'text') {
      hasText ||= event.part.kind === 'content';
      writer.text(event.part, event.text, event.logprobs);
    } else if (event.type === 'annotation') writer.annotation(event.part, event.value);
    else if (event.type === 'text-end') writer.closePart(event.part);
    else if (event.type === 'tool-call') writer.call(event.call);
    else if (event.type === 'data') writer.wholeItem({ ...event.value, ...event.wire });
    else if (event.type === 'end') end(event);
    else if (isWire(event.frame.opened)) writer.openItem(asIndex(event.frame.index), event.frame.opened);
    else if (isWire(event.frame.closed)) writer.closeItem(asIndex(event.frame.index), event.frame.closed);
  }

  return {
    write(event) {
      events = [];
      Object.assign(response, event.type === 'frame' ? asWire(event.frame.response) : {}, echoed);
      for (const type of sequence === 0 ? ['created', 'in_progress'] : []) {
        send(type, { response: { ...response, status: 'in_progress', output: [] } });
      }
      take(event);
      return events;
    },
    // The official SDK throws only for an event that has an `error` field.
    fail: (error) => ({ ...error, type: 'error', sequence_number: sequence++, error }),
    whole: () => ({ ...response, output }),
  };
}
