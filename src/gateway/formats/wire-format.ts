import type { z } from 'zod';
import { MAX_NESTING, nestsTooDeep } from '../../documents/nesting.js';
import { SluiceError } from '../../errors.js';
import type { PolicySettings } from '../../policy/policy-schema.js';
import type { AnswerEvent, ClearedEvent } from '../answer/events.js';
import type { RequestParts } from '../request/request-parts.js';
import type { Api } from '../upstream-settings.js';
import { asText, asWire, isWire, parseJson, type Wire } from '../wire.js';

/** Keeps the answer as it was cleared, so one writer serves a stream and a whole reply alike. */
export interface AnswerWriter {
  /** The stream events that carry a cleared event. */
  write(event: ClearedEvent): Wire[];
  /** The stream event that ends an answer in failure. `error` has a `type` and a `message` at least. */
  fail(error: Wire): Wire;
  /** The reply that is not streamed, once the `end` is written. */
  whole(): Wire;
}

/** Parses and serialises one API. It decides nothing. */
export interface WireFormat {
  api: Api;
  /** The route, after `/v1`. */
  path: string;
  summary: string;
  /** Only what Sluice relies on. Every other field passes through. */
  requestSchema: z.ZodObject;
  /** Throws `invalid_request` for a feature that would carry text round the guard. */
  refuseUnguardable?(body: Wire, settings: PolicySettings): void;
  readRequest(body: Wire): RequestParts;
  addPreamble(body: Wire, preamble: string): void;
  /** Returns a parser for the `data` of one stream's events. */
  createStreamReader(): (data: string) => Iterable<AnswerEvent>;
  readWhole(body: Wire): Iterable<AnswerEvent>;
  /** `request` is the body as the client sent it. */
  createWriter(request: Wire): AnswerWriter;
  /** The last `data` of a stream, in a format whose events have no names. */
  terminator?: string;
}

/** An error that the upstream reported inside its answer. The client gets it as it was given. */
export class UpstreamError extends SluiceError {
  readonly reported: Wire;

  constructor(reported: unknown) {
    super('upstream_failed', 'The upstream reported an error in its answer.');
    const { type, code, message, param } = asWire(reported);
    this.reported = {
      type: asText(type) || 'api_error',
      code,
      param,
      message: asText(message ?? reported) || this.message,
    };
  }
}

/** Parses a reply, or one event of it. */
export function parsePayload(data: string): Wire {
  const payload = parseJson(data);
  if (!isWire(payload))
    throw new SluiceError('upstream_failed', 'The upstream sent something that is not a JSON object.');
  if (nestsTooDeep(payload))
    throw new SluiceError('upstream_failed', `The upstream's reply nests deeper than ${MAX_NESTING} levels.`);
  if (payload.error) throw new UpstreamError(payload.error);
  return payload;
}

/** The fields of `given` that `kept` lacks, each in the frame that would put it back in its `place`. */
export function* extensionsOf(
  place: string,
  given: Wire,
  kept: Wire,
  frameOf: (fields: Wire) => Wire,
): Generator<AnswerEvent> {
  for (const [key, value] of Object.entries(given)) {
    if (!Object.hasOwn(kept, key))
      yield { type: 'extension', id: `${place}.${key}`, frame: frameOf({ [key]: value }) };
  }
}

export function requireList(body: Wire, key: string): void {
  if (!Array.isArray(body[key]))
    throw new SluiceError('upstream_failed', `The upstream's reply has no \`${key}\`.`);
}

/** The safe message, set apart from any text that went before it. */
export function afterText(hasText: boolean, message: string): string {
  return hasText ? `\n\n${message}` : message;
}
