import type { AnswerEvent, Part } from '../../answer/events.js';
import { asIndex, asText, asWire, asWires, textless, type Wire, without } from '../../wire.js';
import { extensionsOf, parsePayload, requireList, UpstreamError } from '../wire-format.js';
import { ECHOED } from './responses-writer.js';
import { CALL_FIELDS, isTextPartType, TEXT_PARTS, type TextPartType } from './text-parts.js';

/** Settings that a response repeats. The writer takes those that hold prose from the client's own request. */
const SETTINGS = [
  'id',
  'model',
  'usage',
  'incomplete_details',
  'reasoning',
  'text',
  'tool_choice',
  'truncation',
];
const DELTAS = new Map(
  Object.entries(TEXT_PARTS).map(([type, { textEvent }]) => [`response.${textEvent}.delta`, type]),
);

function* responseFrames(response: Wire): Generator<AnswerEvent> {
  if (response.status === 'failed') throw new UpstreamError(response.error);
  const given = without(response, 'output', 'output_text');
  const kept = textless(given, ...SETTINGS);
  yield { type: 'frame', frame: { response: kept } };
  yield* extensionsOf('reply', without(given, ...ECHOED), kept, (own) => ({ response: own }));
}

function wholeItem(item: Wire): AnswerEvent {
  const type = asText(item.type);
  const field = type === 'computer_call' && item.actions ? 'actions' : CALL_FIELDS.get(type);
  if (field) {
    const isText = typeof item[field] === 'string';
    const name = asText(item.name) || type.replace(/_call$/, '');
    const wire = {
      field,
      isText,
      item: textless(without(item, field), 'name', 'namespace', 'server_label', 'pending_safety_checks'),
    };
    const input = isText ? asText(item[field]) : JSON.stringify(item[field] ?? {});
    return { type: 'tool-call', choice: 0, call: { name, input, wire } };
  }
  if (type !== 'image_generation_call') return { type: 'data', choice: 0, value: item };
  const unscreened = 'media:image (pictures that the model makes are not screened)';
  return {
    type: 'data',
    choice: 0,
    value: without(item, 'result'),
    wire: { result: item.result },
    unscreened,
  };
}

/** An answer comes up to five times over. Each piece is read the first time, and its repeats are ignored. */
interface Items {
  open(index: number, item: Wire): Iterable<AnswerEvent>;
  delta(type: TextPartType, event: Wire): Iterable<AnswerEvent>;
  closePart(index: number, place: number, wire: Wire): Iterable<AnswerEvent>;
  close(index: number, item: Wire): Iterable<AnswerEvent>;
  finish(response: Wire): Iterable<AnswerEvent>;
}

function createItems(): Items {
  const opened = new Set<number>();
  const streamed = new Map<string, Part>();
  const closed = new Set<unknown>();

  function partOf(index: number, place: number, type: TextPartType): Part {
    const { kind, list } = TEXT_PARTS[type];
    return { id: `${index}:${list}:${place}`, choice: 0, kind, wire: { index, type } };
  }

  function* open(index: number, item: Wire): Generator<AnswerEvent> {
    if (opened.has(index) || (item.type !== 'message' && item.type !== 'reasoning')) return;
    opened.add(index);
    yield { type: 'frame', frame: { index, opened: textless(without(item, 'content', 'summary')) } };
  }

  function* delta(type: TextPartType, event: Wire): Generator<AnswerEvent> {
    const index = asIndex(event.output_index);
    const part = partOf(index, asIndex(event.content_index ?? event.summary_index), type);
    if (closed.has(part.id) || closed.has(index)) return;
    yield* open(index, { type: TEXT_PARTS[type].item, id: event.item_id });
    streamed.set(part.id, part);
    yield { type: 'text', part, text: asText(event.delta), logprobs: asWires(event.logprobs) };
  }

  function* closePart(index: number, place: number, wire: Wire): Generator<AnswerEvent> {
    if (!isTextPartType(wire.type) || closed.has(index)) return;
    const { item, field } = TEXT_PARTS[wire.type];
    const part = partOf(index, place, wire.type);
    if (closed.has(part.id)) return;
    closed.add(part.id);
    yield* open(index, { type: item });
    if (!streamed.delete(part.id))
      yield { type: 'text', part, text: asText(wire[field]), logprobs: asWires(wire.logprobs) };
    for (const value of asWires(wire.annotations)) yield { type: 'annotation', part, value };
    yield { type: 'text-end', part };
  }

  function* close(index: number, item: Wire): Generator<AnswerEvent> {
    if (closed.has(index) || (item.id && closed.has(item.id))) return;
    yield* open(index, item);
    if (opened.has(index)) {
      for (const list of [item.summary, item.content]) {
        for (const [place, wire] of asWires(list).entries()) yield* closePart(index, place, wire);
      }
      for (const part of streamed.values()) {
        if (part.wire.index === index && streamed.delete(part.id)) yield { type: 'text-end', part };
      }
      yield { type: 'frame', frame: { index, closed: textless(without(item, 'content', 'summary')) } };
    } else yield wholeItem(item);
    closed.add(index).add(item.id);
  }

  function* finish(response: Wire): Generator<AnswerEvent> {
    yield* responseFrames(response);
    for (const [index, item] of asWires(response.output).entries()) yield* close(index, item);
    yield { type: 'end' };
  }

  return { open, delta, closePart, close, finish };
}

export function readWholeResponse(body: Wire): Iterable<AnswerEvent> {
  requireList(body, 'output');
  return createItems().finish(body);
}

/** Events of any other type are withheld. What they build up arrives whole with its item. */
export function createResponsesReader(): (data: string) => Iterable<AnswerEvent> {
  const items = createItems();
  return function read(data) {
    const event = parsePayload(data);
    const index = asIndex(event.output_index);
    const partType = DELTAS.get(asText(event.type));
    if (isTextPartType(partType)) return items.delta(partType, event);
    switch (event.type) {
      case 'response.created':
        return responseFrames(asWire(event.response));
      case 'response.output_item.added':
        return items.open(index, asWire(event.item));
      case 'response.content_part.done':
      case 'response.reasoning_summary_part.done':
        return items.closePart(
          index,
          asIndex(event.content_index ?? event.summary_index),
          asWire(event.part),
        );
      case 'response.output_item.done':
        return items.close(index, asWire(event.item));
      case 'response.completed':
      case 'response.incomplete':
        return items.finish(asWire(event.response));
      case 'response.failed':
        throw new UpstreamError(asWire(event.response).error);
      case 'error':
        throw new UpstreamError(without(event, 'type'));
      default:
        return [];
    }
  };
}
