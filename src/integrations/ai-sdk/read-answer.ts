import { SluiceError } from '../../errors.js';
import type { AnswerEvent, Part } from '../../gateway/answer/events.js';
import { asText, asWire, asWires, textless, type Wire, without } from '../../gateway/wire.js';

const FRAMES = ['stream-start', 'response-metadata'];

/** Providers put log probabilities and citations here, beside the ids and signatures that a later call needs. */
export function safeMetadata(metadata: unknown): Wire | undefined {
  const providers = Object.entries(asWire(metadata)).map(([name, fields]) => [
    name,
    textless(asWire(fields)),
  ]);
  return providers.length > 0 ? Object.fromEntries(providers) : undefined;
}

function wholePart(wire: Wire): AnswerEvent {
  const type = asText(wire.type);
  const rest = { ...wire, providerMetadata: safeMetadata(wire.providerMetadata) };
  if (type === 'tool-call' && !wire.providerExecuted) {
    return {
      type,
      choice: 0,
      call: { name: asText(wire.toolName), input: asText(wire.input), wire: without(rest, 'input') },
    };
  }
  if (!type.endsWith('file')) return { type: 'data', choice: 0, value: rest };
  const unscreened = 'media:file (files that the model makes are not screened)';
  return { type: 'data', choice: 0, value: without(rest, 'data'), wire: { data: wire.data }, unscreened };
}

/** `reasoning` says whether this model signs its reasoning. */
export async function* readStream(
  stream: AsyncIterable<unknown> | Iterable<unknown>,
  reasoning: Part['kind'],
): AsyncGenerator<AnswerEvent> {
  const parts = new Map<string, Part>();
  for await (const given of stream) {
    const wire = asWire(given);
    const type = asText(wire.type);
    const [, kind, step] = /^(text|reasoning)-(start|delta|end)$/.exec(type) ?? [];
    if (kind) {
      const id = `${kind}:${wire.id}`;
      const part = parts.get(id) ?? {
        id,
        choice: 0,
        kind: kind === 'text' ? 'content' : reasoning,
        wire: { type: kind, id: wire.id },
      };
      parts.set(id, part);
      part.wire.providerMetadata = safeMetadata(wire.providerMetadata) ?? part.wire.providerMetadata;
      yield step === 'end' ? { type: 'text-end', part } : { type: 'text', part, text: asText(wire.delta) };
    } else if (type === 'error' || (type === 'finish' && asWire(wire.finishReason).unified === 'error')) {
      throw wire.error ?? new SluiceError('upstream_failed', 'The model ended its answer with an error.');
    } else if (type === 'finish') {
      yield { type: 'frame', frame: { ...wire, providerMetadata: safeMetadata(wire.providerMetadata) } };
      yield { type: 'end' };
    } else if (FRAMES.includes(type)) yield { type: 'frame', frame: wire };
    // A tool's input comes again whole, and a raw part is the provider's own chunk, unscreened.
    else if (type !== 'raw' && !type.startsWith('tool-input')) yield wholePart(wire);
  }
}

/** A generated result, as the stream that would have carried it. */
export function* streamOf({ content, finishReason, usage, providerMetadata }: Wire): Generator<Wire> {
  for (const [id, part] of asWires(content).entries()) {
    if (part.type !== 'text' && part.type !== 'reasoning') yield part;
    else {
      yield { ...part, id, type: `${part.type}-delta`, delta: part.text };
      yield { id, type: `${part.type}-end` };
    }
  }
  yield { type: 'finish', finishReason, usage, providerMetadata };
}
