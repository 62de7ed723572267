import type { IncomingHttpHeaders } from 'node:http';
import { createParser } from 'eventsource-parser';
import type { Dispatcher } from 'undici';
import { SluiceError } from '../errors.js';
import type { Upstream } from './upstreams.js';
import type { Wire } from './wire.js';

const MEGABYTE = 2 ** 20;
/** A stream spends some 250 bytes on each token. */
const MAX_STREAM_BYTES = 256 * MEGABYTE;
const MAX_PAYLOAD_BYTES = 64 * MEGABYTE;
const ANTHROPIC_VERSION = '2023-06-01';
/** Nothing else of the client's goes upstream, its key least of all. */
const REQUEST_HEADERS =
  /^(?:anthropic-(?:version|beta)|openai-beta|idempotency-key|traceparent|tracestate|http-referer|x-title)$/;
const REPLY_HEADERS =
  /ratelimit|^(?:retry-after(?:-ms)?|x-should-retry|(?:x-)?request-id|openai-(?:processing-ms|version|model))$/;

export interface UpstreamCall {
  upstream: Upstream;
  /** The route, after `/v1`, with any query. */
  path: string;
  body?: Wire;
  clientHeaders: IncomingHttpHeaders;
  signal: AbortSignal;
}

export interface UpstreamReply {
  status: number;
  contentType: string;
  /** Those that the client should get. */
  headers: IncomingHttpHeaders;
  text(): Promise<string>;
  /** The `data` of each server-sent event. Leaving the loop aborts the call. */
  events(): AsyncGenerator<string>;
}

function failure(what: string, cause: unknown): SluiceError {
  if (cause instanceof SluiceError) return cause;
  const { code } = cause as NodeJS.ErrnoException;
  return new SluiceError(
    'upstream_failed',
    `The upstream ${what}${typeof code === 'string' ? ` (${code})` : ''}.`,
    { cause },
  );
}

function tooLong(limit: number): SluiceError {
  return new SluiceError(
    'upstream_failed',
    `The upstream's reply is over the limit of ${limit / MEGABYTE} MB.`,
  );
}

function pick(headers: IncomingHttpHeaders, names: RegExp): IncomingHttpHeaders {
  return Object.fromEntries(Object.entries(headers).filter(([name]) => names.test(name)));
}

function headersFor({ upstream: { api, key }, clientHeaders }: UpstreamCall): IncomingHttpHeaders {
  const headers = {
    ...pick(clientHeaders, REQUEST_HEADERS),
    'content-type': 'application/json',
    'accept-encoding': 'identity',
  };
  if (api === 'openai') return { ...headers, authorization: key && `Bearer ${key}` };
  return { 'anthropic-version': ANTHROPIC_VERSION, ...headers, 'x-api-key': key };
}

function urlFor({ upstream, path }: UpstreamCall): URL {
  const url = new URL(upstream.url);
  const [route, query] = path.split('?', 2);
  url.pathname = `${url.pathname.replace(/\/$/, '')}${upstream.api === 'anthropic' ? '/v1' : ''}${route}`;
  for (const [name, value] of new URLSearchParams(query)) url.searchParams.append(name, value);
  return url;
}

async function* decode(body: Dispatcher.ResponseData['body'], limit: number): AsyncGenerator<string> {
  const decoder = new TextDecoder();
  let bytes = 0;
  try {
    for await (const chunk of body) {
      bytes += chunk.length;
      if (bytes > limit) throw tooLong(limit);
      yield decoder.decode(chunk, { stream: true });
    }
  } catch (error) {
    throw failure('broke off its answer', error);
  }
}

async function* eventsOf(texts: AsyncIterable<string>): AsyncGenerator<string> {
  const parsed: string[] = [];
  const parser = createParser({ onEvent: ({ data }) => data && parsed.push(data) });
  let pending = 0;
  for await (const text of texts) {
    parser.feed(text);
    pending = parsed.length > 0 ? 0 : pending + text.length;
    if (pending > MAX_PAYLOAD_BYTES) throw tooLong(MAX_PAYLOAD_BYTES);
    yield* parsed.splice(0);
  }
  // Some servers leave out the blank line after their last event.
  parser.feed('\n\n');
  yield* parsed;
}

/** Throws `upstream_failed` if there is no reply. A reply with an error status is returned like any other. */
export async function callUpstream(call: UpstreamCall): Promise<UpstreamReply> {
  const { request } = await import('undici');
  const timeout = Math.ceil(call.upstream.timeout_seconds * 1000);
  const { statusCode, headers, body } = await request(urlFor(call), {
    method: call.body ? 'POST' : 'GET',
    headers: headersFor(call),
    body: call.body && JSON.stringify(call.body),
    signal: call.signal,
    headersTimeout: timeout,
    bodyTimeout: timeout,
  }).catch((error) => {
    throw failure('did not answer', error);
  });
  // An abort can come before anything reads the body, and the reader still learns of it.
  body.on('error', () => {});

  return {
    status: statusCode,
    contentType: String(headers['content-type'] ?? 'application/json'),
    headers: pick(headers, REPLY_HEADERS),
    events: () => eventsOf(decode(body, MAX_STREAM_BYTES)),
    async text() {
      let whole = '';
      for await (const text of decode(body, MAX_PAYLOAD_BYTES)) whole += text;
      return whole;
    },
  };
}
