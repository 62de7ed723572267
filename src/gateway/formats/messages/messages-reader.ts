import type { AnswerEvent, Part } from '../../answer/events.js';
import { asIndex, asText, asWire, asWires, parseJson, textless, type Wire, without } from '../../wire.js';
import { extensionsOf, parsePayload, requireList } from '../wire-format.js';

interface Block {
  wire: Wire;
  /** Set for the blocks whose text is released as it comes. Any other is held until it is whole. */
  part: Part | undefined;
  json: string;
}

function* framesOf(message: Wire): Generator<AnswerEvent> {
  const given = without(message, 'content');
  const frame = textless(given, 'id', 'model', 'usage', 'stop_reason', 'stop_sequence', 'container');
  yield* extensionsOf('reply', given, frame, (own) => own);
  if (message.stop_details)
    frame.stop_details = { explanation: null, ...textless(asWire(message.stop_details), 'category') };
  yield { type: 'frame', frame };
}

function openBlock(index: number, wire: Wire): Block {
  const isText = wire.type === 'text' || wire.type === 'thinking';
  const kind = wire.type === 'text' ? 'content' : 'signed';
  return {
    wire,
    json: '',
    part: isText ? { id: String(index), choice: 0, kind, wire: textless(wire) } : undefined,
  };
}

/** A block's start and its deltas have the same field names. */
function* readText(part: Part, fields: Wire): Generator<AnswerEvent> {
  yield { type: 'text', part, text: asText(part.kind === 'signed' ? fields.thinking : fields.text) };
  for (const value of asWires(fields.citations ?? [fields.citation]))
    yield { type: 'annotation', part, value };
}

function* readDelta(block: Block, delta: Wire): Generator<AnswerEvent> {
  const { part, wire } = block;
  if (part && delta.type === 'signature_delta') part.wire.signature = asText(delta.signature);
  else if (part) yield* readText(part, delta);
  else if (delta.type === 'input_json_delta') block.json += asText(delta.partial_json);
  else {
    for (const [key, value] of Object.entries(without(delta, 'type')))
      wire[key] = asText(wire[key]) + asText(value);
  }
}

function closeBlock({ wire, part, json }: Block): AnswerEvent {
  if (part) return { type: 'text-end', part };
  if (wire.type === 'tool_use') {
    const input = json || JSON.stringify(wire.input ?? {});
    return {
      type: 'tool-call',
      choice: 0,
      call: { name: asText(wire.name), input, wire: textless(without(wire, 'input')) },
    };
  }
  if (wire.type === 'redacted_thinking') {
    return { type: 'data', choice: 0, value: without(wire, 'data'), wire: { data: wire.data } };
  }
  return { type: 'data', choice: 0, value: json ? { ...wire, input: parseJson(json) ?? {} } : wire };
}

function* readBlocks(message: Wire): Generator<AnswerEvent> {
  yield* framesOf(message);
  for (const [index, wire] of asWires(message.content).entries()) {
    const block = openBlock(index, wire);
    if (block.part) yield* readText(block.part, wire);
    yield closeBlock(block);
  }
}

export function* readWholeMessage(body: Wire): Generator<AnswerEvent> {
  requireList(body, 'content');
  yield* readBlocks(body);
  yield { type: 'end' };
}

/** Events of any other type are withheld. */
export function createMessagesReader(): (data: string) => Iterable<AnswerEvent> {
  const blocks = new Map<number, Block>();
  return function* read(data) {
    const event = parsePayload(data);
    const index = asIndex(event.index);
    const block = blocks.get(index);
    if (event.type === 'message_start') yield* readBlocks(asWire(event.message));
    else if (event.type === 'content_block_start') {
      if (block) yield closeBlock(block);
      const opened = openBlock(index, asWire(event.content_block));
      blocks.set(index, opened);
      if (opened.part) yield* readText(opened.part, opened.wire);
    } else if (event.type === 'content_block_delta' && block) yield* readDelta(block, asWire(event.delta));
    else if (event.type === 'content_block_stop' && block) {
      blocks.delete(index);
      yield closeBlock(block);
    } else if (event.type === 'message_delta')
      yield* framesOf({ ...without(event, 'type', 'delta'), ...asWire(event.delta) });
    else if (event.type === 'message_stop') {
      yield* Array.from(blocks.values(), closeBlock);
      yield { type: 'end' };
    }
  };
}
