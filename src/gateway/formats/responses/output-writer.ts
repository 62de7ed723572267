import { randomUUID } from 'node:crypto';
import type { Part, ToolCall } from '../../answer/events.js';
import { asIndex, asText, asWires, parseJson, type Wire } from '../../wire.js';
import { TEXT_PARTS, type TextPartShape, type TextPartType } from './text-parts.js';

const INPUT_EVENTS: Record<string, string> = {
  function_call: 'function_call_arguments',
  custom_tool_call: 'custom_tool_call_input',
};

interface OpenItem {
  item: Wire;
  output_index: number;
}

interface OpenPart {
  wire: Wire;
  shape: TextPartShape;
  /** The fields by which its events name it. */
  address: Wire;
  annotations: Wire[];
  logprobs: Wire[];
}

/** Builds a response's `output` from cleared text alone, and with it every event that repeats that text. */
export interface OutputWriter {
  output: Wire[];
  /** `index` is the upstream's. Items are numbered afresh, since some are held back. */
  openItem(index: number, fields: Wire): void;
  closeItem(index: number, fields: Wire): void;
  text(part: Part, text: string, logprobs?: Wire[]): void;
  annotation(part: Part, annotation: Wire): void;
  closePart(part: Part): void;
  wholeItem(item: Wire): void;
  call(call: ToolCall): void;
  closeAll(status: string): void;
}

export function createOutputWriter(send: (type: string, fields: Wire) => void): OutputWriter {
  const output: Wire[] = [];
  const items = new Map<number, OpenItem>();
  const parts = new Map<string, OpenPart>();

  function add(item: Wire, shown: Wire = item): number {
    const output_index = output.push(item) - 1;
    send('output_item.added', { output_index, item: structuredClone(shown) });
    return output_index;
  }

  function openItem(index: number, fields: Wire): OpenItem {
    const empty =
      fields.type === 'message' ? { role: 'assistant', status: 'in_progress', content: [] } : { summary: [] };
    const item = { ...fields, ...empty, id: fields.id ?? `msg_${randomUUID()}` };
    const opened = { item, output_index: add(item) };
    items.set(index, opened);
    return opened;
  }

  function closeItem(index: number, fields: Wire): void {
    const opened = items.get(index);
    items.delete(index);
    if (opened) send('output_item.done', { ...opened, item: Object.assign(opened.item, fields) });
  }

  function opened(part: Part): OpenPart {
    const known = parts.get(part.id);
    if (known) return known;
    const type = part.wire.type as TextPartType;
    const shape = TEXT_PARTS[type];
    const index = asIndex(part.wire.index);
    const { item, output_index } = items.get(index) ?? openItem(index, { type: shape.item });
    const wire: Wire = { type, [shape.field]: '' };
    const siblings = asWires(item[shape.list]);
    item[shape.list] = [...siblings, wire];
    const address = { item_id: item.id, output_index, [`${shape.list}_index`]: siblings.length };
    const state = { wire, shape, address, annotations: [], logprobs: [] };
    if (type === 'output_text')
      Object.assign(wire, { annotations: state.annotations, logprobs: state.logprobs });
    parts.set(part.id, state);
    send(`${shape.partEvent}.added`, { ...address, part: structuredClone(wire) });
    return state;
  }

  function finishPart({ wire, shape, address }: OpenPart): void {
    send(`${shape.textEvent}.done`, {
      ...address,
      [shape.field]: wire[shape.field],
      logprobs: wire.logprobs,
    });
    send(`${shape.partEvent}.done`, { ...address, part: wire });
  }

  return {
    output,
    openItem,
    closeItem,
    text(part, delta, logprobs = []) {
      const { wire, shape, address, logprobs: all } = opened(part);
      wire[shape.field] = asText(wire[shape.field]) + delta;
      for (const entry of logprobs) all.push(entry);
      send(`${shape.textEvent}.delta`, { ...address, delta, logprobs: wire.logprobs && logprobs });
    },
    annotation(part, annotation) {
      const { address, annotations } = opened(part);
      send('output_text.annotation.added', {
        ...address,
        annotation_index: annotations.push(annotation) - 1,
        annotation,
      });
    },
    closePart(part) {
      finishPart(opened(part));
      parts.delete(part.id);
    },
    wholeItem(item) {
      send('output_item.done', { output_index: add(item), item });
    },
    call({ name, input, wire }) {
      const field = asText(wire.field);
      const item: Wire = { ...(wire.item as Wire), [field]: wire.isText ? input : parseJson(input) };
      const event = INPUT_EVENTS[asText(item.type)];
      const output_index = add(item, event ? { ...item, [field]: '', status: 'in_progress' } : item);
      if (event) {
        send(`${event}.delta`, { item_id: item.id, output_index, delta: input });
        send(`${event}.done`, { item_id: item.id, output_index, name, [field]: input });
      }
      send('output_item.done', { output_index, item });
    },
    closeAll(status) {
      for (const part of parts.values()) finishPart(part);
      parts.clear();
      for (const index of [...items.keys()]) closeItem(index, { status });
    },
  };
}
