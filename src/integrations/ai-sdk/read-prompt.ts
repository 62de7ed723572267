import { type ContentReader, createContentReader, originOf } from '../../gateway/formats/read-content.js';
import type { Origin, RequestParts } from '../../gateway/request/request-parts.js';
import { asText, asWire, asWires, isWire, type Wire } from '../../gateway/wire.js';

/** Copies what screening may rewrite. Bytes, URLs and signals are shared. */
export function copyParams<Value>(value: Value): Value {
  if (Array.isArray(value)) return value.map(copyParams) as Value;
  if (!isWire(value) || Object.getPrototypeOf(value) !== Object.prototype) return value;
  return Object.fromEntries(Object.entries(value).map(([key, inner]) => [key, copyParams(inner)])) as Value;
}

function readFile(reader: ContentReader, part: Wire, origin: Origin): void {
  const mediaType = asText(part.mediaType) || (asText(part.type).startsWith('image') ? 'image' : '');
  const kind = /^(?:image|audio|video)/.exec(mediaType)?.[0] ?? 'file';
  // Version 7 of the SDK wraps the data in an object that says what it is.
  const holder = asWire(part.data).type ? asWire(part.data) : part;
  const data = holder.data ?? holder.url;
  const from =
    kind === 'file' && origin.provenance === 'user'
      ? { ...origin, provenance: 'retrieved' as const }
      : origin;
  if (holder.type === 'text') reader.text(holder, 'text', from);
  else if (data instanceof URL || holder.url || data === undefined)
    reader.medium(part, from, kind, String(data ?? ''));
  else {
    const bytes = data instanceof Uint8Array ? data : Buffer.from(asText(data), 'base64');
    const write = (text: string): void => {
      holder.data = new TextEncoder().encode(text);
    };
    if (mediaType.startsWith('text/')) reader.textFile(bytes, from, write);
    else reader.medium(part, from, kind, bytes);
  }
}

function readOutput(reader: ContentReader, output: Wire, origin: Origin): void {
  reader.text(output, 'reason', origin);
  if (output.type === 'content') for (const part of asWires(output.value)) readPart(reader, part, origin);
  else if (!asText(output.type).endsWith('json')) reader.text(output, 'value', origin);
  else {
    // Providers send this to the model as JSON text anyway, and text can be wrapped.
    const type = asText(output.type).replace('json', 'text');
    const write = (value: string): unknown => Object.assign(output, { type, value });
    reader.parts.texts.push({ ...origin, write, text: JSON.stringify(output.value ?? null) });
  }
}

function readPart(reader: ContentReader, part: Wire, origin: Origin): void {
  const type = asText(part.type);
  if (type === 'tool-call') reader.json(part, 'input', origin);
  else if (type === 'tool-result') readOutput(reader, asWire(part.output), { ...origin, provenance: 'tool' });
  else if (/file|image|media/.test(type)) readFile(reader, part, origin);
  else if (type !== 'reasoning' || !asWire(asWire(part.providerOptions).anthropic).signature)
    reader.text(part, 'text', origin);
}

/** The slots of a call's parameters. */
export function readPrompt(params: Wire): RequestParts {
  const reader = createContentReader();
  reader.definitions(params.tools);
  for (const [turn, message] of asWires(params.prompt).entries()) {
    const origin = originOf(message.role, turn);
    reader.text(message, 'content', origin);
    for (const part of asWires(message.content)) readPart(reader, part, origin);
  }
  return reader.parts;
}
