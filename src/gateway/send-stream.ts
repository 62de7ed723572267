import { once } from 'node:events';
import type { OutgoingHttpHeaders } from 'node:http';
import type { FastifyReply } from 'fastify';
import { SluiceError } from '../errors.js';
import { loggable } from '../logger.js';
import { errorBody } from '../server/error-reply.js';
import type { ClearedEvent } from './answer/events.js';
import { anthropicError } from './formats/messages/anthropic-error.js';
import { type AnswerWriter, UpstreamError, type WireFormat } from './formats/wire-format.js';
import type { Wire } from './wire.js';

/** A long tool call is held in silence, which a proxy on the way might take for a dead connection. */
const KEEP_ALIVE_MS = 15_000;
/** A client that reads nothing for this long has gone. */
const STALL_MS = 120_000;
const HEADERS = {
  'content-type': 'text/event-stream; charset=utf-8',
  'cache-control': 'no-cache',
  'x-accel-buffering': 'no',
};

export interface StreamOptions {
  format: WireFormat;
  writer: AnswerWriter;
  events: AsyncIterable<ClearedEvent> | Iterable<ClearedEvent>;
  /** Fires when the client leaves. */
  signal: AbortSignal;
}

function errorFor(thrown: unknown, { api }: WireFormat, { log }: FastifyReply): Wire {
  if (thrown instanceof UpstreamError) return thrown.reported;
  if (!(thrown instanceof SluiceError)) log.error({ error: loggable(thrown) }, 'A stream failed');
  const error =
    thrown instanceof SluiceError
      ? thrown
      : new SluiceError('internal_error', 'Sluice failed to guard the answer. Its log has the details.');
  return (api === 'anthropic' ? anthropicError(error) : errorBody(error)).error;
}

/** Sends cleared events no faster than the client reads them. A failure ends the stream with an error event. */
export async function sendStream(
  reply: FastifyReply,
  { format, writer, events, signal }: StreamOptions,
): Promise<void> {
  const { raw } = reply;
  const serialise = (event: Wire): string =>
    `${format.terminator ? '' : `event: ${event.type}\n`}data: ${JSON.stringify(event)}\n\n`;

  async function drained(): Promise<void> {
    const stalled = setTimeout(() => raw.destroy(), STALL_MS);
    await once(raw, 'drain', { signal }).finally(() => clearTimeout(stalled));
  }

  reply.hijack();
  raw.writeHead(200, { ...(reply.getHeaders() as OutgoingHttpHeaders), ...HEADERS }).flushHeaders();
  const keepAlive = setInterval(() => raw.writableNeedDrain || raw.write(': keep-alive\n\n'), KEEP_ALIVE_MS);
  try {
    for await (const event of events) {
      const text = writer.write(event).map(serialise).join('');
      if (text && !raw.write(text)) await drained();
    }
    raw.end(format.terminator && `data: ${format.terminator}\n\n`);
  } catch (error) {
    if (signal.aborted) raw.destroy();
    else raw.end(serialise(writer.fail(errorFor(error, format, reply))));
  } finally {
    clearInterval(keepAlive);
  }
}
