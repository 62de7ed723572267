import { z } from 'zod';
import { decodeText } from '../../files/decode-text.js';
import type { MediaSlot, Origin, Provenance, RequestParts, TextSlot } from '../request/request-parts.js';
import { asText, asWire, asWires, fieldOf, isWire, parseJson, textFieldsOf, type Wire } from '../wire.js';

const TEXT_FILE = /^data:(?:text\/[\w.+-]+|application\/(?:json|xml|x-yaml|yaml))(?:;[\w=-]+){0,3};base64,/i;
/** Names and schema keywords. */
const IDENTIFIER = /^[\w$#/.:-]{1,64}$/;

export const contentSchema = z.union([z.string(), z.array(z.looseObject({ text: z.string().optional() }))], {
  error: 'must be a string or a list of content parts',
});

const ROLES: Record<string, Provenance> = {
  system: 'system',
  developer: 'system',
  assistant: 'assistant',
  tool: 'tool',
  function: 'tool',
};

export function originOf(role: unknown, turn: number): Origin {
  return { provenance: Object.hasOwn(ROLES, asText(role)) ? (ROLES[asText(role)] ?? 'user') : 'user', turn };
}

/** Gathers the slots of a request. The content parts of all three APIs have distinct types, so one reader serves. */
export interface ContentReader {
  parts: RequestParts;
  text(holder: Wire, key: string, origin: Origin, marks?: Partial<TextSlot>): void;
  /** A value that is screened as its JSON. */
  json(holder: Wire, key: string, origin: Origin): void;
  /** Every string of a value whose shape is not known. */
  strings(value: unknown, origin: Origin): void;
  /** A string, or a list of content parts. */
  content(holder: Wire, key: string, origin: Origin): void;
  medium(part: Wire, origin: Origin, kind: string, source: string | Uint8Array): void;
  textFile(bytes: Uint8Array, origin: Origin, write: TextSlot['write']): void;
  definitions(tools: unknown): void;
}

function asRetrieved(origin: Origin): Origin {
  return origin.provenance === 'tool' ? origin : { ...origin, provenance: 'retrieved' };
}

/** It was never restored, and the provider refuses it if anyone has changed it. Other servers read it as text. */
function isSignedReasoning({ type, signature }: Wire, { provenance }: Origin): boolean {
  return (
    provenance === 'assistant' &&
    (type === 'redacted_thinking' || (type === 'thinking' && Boolean(signature)))
  );
}

function base64Url(data: unknown, mediaType: unknown = ''): string {
  const text = asText(data);
  return !text || text.startsWith('data:') ? text : `data:${asText(mediaType)};base64,${text}`;
}

function urlIn(value: unknown): string {
  return asText(isWire(value) ? value.url : value);
}

export function createContentReader(): ContentReader {
  const parts: RequestParts = { texts: [], media: [] };

  function text(holder: Wire, key: string, origin: Origin, marks: Partial<TextSlot> = {}): void {
    if (asText(holder[key])) parts.texts.push({ ...origin, ...fieldOf(holder, key), ...marks });
  }

  function json(holder: Wire, key: string, origin: Origin): void {
    if (holder[key] === undefined) return;
    const write = (changed: string): void => {
      holder[key] = parseJson(changed) ?? changed;
    };
    parts.texts.push({ ...origin, text: JSON.stringify(holder[key]), isJson: true, write });
  }

  function strings(value: unknown, origin: Origin): void {
    for (const field of textFieldsOf(value)) parts.texts.push({ ...origin, ...field, isBare: true });
  }

  function medium(part: Wire, origin: Origin, kind: string, source: string | Uint8Array): void {
    const replace: MediaSlot['replace'] = (replacement) => {
      const type = /^input_(?:image|file)$/.test(asText(part.type)) ? 'input_text' : 'text';
      for (const key of Object.keys(part)) delete part[key];
      Object.assign(part, { type, text: replacement });
    };
    const isReadable = source.length > 0 && kind !== 'file';
    parts.media.push({
      ...origin,
      kind,
      replace,
      part: isReadable ? { source, declaredType: kind } : undefined,
    });
  }

  function textFile(bytes: Uint8Array, origin: Origin, write: TextSlot['write']): void {
    parts.texts.push({ ...origin, write, text: decodeText(bytes) });
  }

  function file(part: Wire, holder: Wire, origin: Origin): void {
    const data = asText(holder.file_data);
    const [prefix] = TEXT_FILE.exec(data) ?? [];
    text(holder, 'filename', origin, { isBare: true });
    if (!prefix) {
      const kind = /^data:(image|audio|video)\//.exec(data)?.[1] ?? 'file';
      medium(part, origin, kind, data);
      return;
    }
    const write = (changed: string): void => {
      holder.file_data = prefix.replace(/;charset=[\w-]+/i, '') + Buffer.from(changed).toString('base64');
    };
    parts.texts.push({
      ...origin,
      write,
      text: decodeText(Buffer.from(data.slice(prefix.length), 'base64')),
    });
  }

  function document(part: Wire, origin: Origin): void {
    const source = asWire(part.source);
    for (const key of ['title', 'context', 'source']) text(part, key, origin, { isBare: true });
    if (part.type === 'search_result') content(part, 'content', origin);
    else if (source.type === 'content') content(source, 'content', origin);
    else if (source.type === 'text')
      text(source, 'data', origin, { isBare: asWire(part.citations).enabled === true });
    else medium(part, origin, 'file', '');
  }

  function readPart(part: Wire, origin: Origin): void {
    const type = asText(part.type);
    const source = asWire(part.source);
    if (typeof part.text === 'string' && /^(?:\w+_)?text$/.test(type)) {
      text(part, 'text', origin);
      strings([part.citations, part.annotations], origin);
    } else if (type === 'image')
      medium(part, origin, type, urlIn(source) || base64Url(source.data, source.media_type));
    else if (type === 'input_image' || type === 'computer_screenshot')
      medium(part, origin, 'image', urlIn(part.image_url));
    else if (/^(?:image|audio|video)_url$/.test(type))
      medium(part, origin, type.replace('_url', ''), urlIn(part[type]));
    else if (type === 'input_audio') medium(part, origin, 'audio', base64Url(asWire(part.input_audio).data));
    else if (type === 'file') file(part, asWire(part.file), asRetrieved(origin));
    else if (type === 'input_file') file(part, part, asRetrieved(origin));
    else if (type === 'document' || type === 'search_result') document(part, asRetrieved(origin));
    else if (type === 'tool_result') content(part, 'content', { ...origin, provenance: 'tool' });
    else if (type.endsWith('tool_use')) json(part, 'input', origin);
    else if (type.endsWith('_tool_result')) strings(part, { ...origin, provenance: 'tool' });
    else if (!isSignedReasoning(part, origin)) strings(part, origin);
  }

  function content(holder: Wire, key: string, origin: Origin): void {
    const value = holder[key];
    text(holder, key, origin);
    for (const part of asWires(isWire(value) ? [value] : value)) readPart(part, origin);
  }

  function definitions(tools: unknown): void {
    for (const tool of asWires(tools)) {
      const origin: Origin = { provenance: 'definition', turn: 0 };
      // Beside its description, a hosted MCP server's entry holds credentials, which must stay as they are.
      if (tool.type === 'mcp') text(tool, 'server_description', origin);
      for (const field of tool.type === 'mcp' ? [] : textFieldsOf(tool)) {
        if (!IDENTIFIER.test(field.text)) parts.texts.push({ ...origin, ...field });
      }
    }
  }

  return { parts, text, json, strings, content, medium, textFile, definitions };
}

/** Adds a paragraph to a string, or to a list of text parts. */
export function withParagraph(content: unknown, paragraph: string): unknown {
  if (Array.isArray(content)) return [...content, { type: 'text', text: paragraph }];
  return asText(content) ? `${content}\n\n${paragraph}` : paragraph;
}

/** Many chat templates take one system message only, and only at the start. */
export function addPreambleMessage(messages: Wire[], preamble: string): Wire[] {
  const [first, ...rest] = messages;
  if (!first || originOf(first.role, 0).provenance !== 'system')
    return [{ role: 'system', content: preamble }, ...messages];
  return [{ ...first, content: withParagraph(first.content, preamble) }, ...rest];
}
