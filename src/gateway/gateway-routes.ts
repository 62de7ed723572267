import type { FastifyReply, FastifyRequest } from 'fastify';
import { z } from 'zod';
import type { Clock } from '../clock.js';
import { parseRequest } from '../documents/parse-request.js';
import { SluiceError } from '../errors.js';
import type { MediaScreen } from '../media/media-screen.js';
import type { OpenSession } from '../screening/session.js';
import { callerLeft } from '../server/caller-left.js';
import { createErrorHandler } from '../server/error-reply.js';
import type { App } from '../server/routes.js';
import type { AnswerEvent, ClearedEvent } from './answer/events.js';
import { callOptionsSchema, optionsInHeaders } from './call-options.js';
import { callUpstream, type UpstreamReply } from './call-upstream.js';
import { createConfirmations } from './confirmations.js';
import { chatFormat } from './formats/chat/chat-format.js';
import { anthropicError } from './formats/messages/anthropic-error.js';
import { messagesFormat } from './formats/messages/messages-format.js';
import { removeDeniedTools } from './formats/remove-denied-tools.js';
import { responsesFormat } from './formats/responses/responses-format.js';
import { parsePayload, UpstreamError, type WireFormat } from './formats/wire-format.js';
import { contextOf, openExchange } from './open-exchange.js';
import { PREAMBLE } from './request/harden.js';
import { sendStream } from './send-stream.js';
import type { Upstream, Upstreams } from './upstreams.js';
import { asIndex, asText, asWire, type Wire } from './wire.js';

const config = { roles: ['client', 'admin'] } as const;
const commonFields = {
  model: z.string().optional(),
  stream: z.boolean().nullish(),
  sluice: callOptionsSchema.optional().describe('For Sluice alone. It does not go upstream.'),
};
const replySchema = z.looseObject({}).describe("The API's own reply, or its event stream.");

export interface GatewayOptions {
  openSession: OpenSession;
  upstreams: Upstreams;
  /** Signs the tokens that confirm tool calls. Replicas must share it. */
  confirmationKey: Uint8Array;
  media?: Pick<MediaScreen, 'screenMedia'>;
  clock?: Clock;
  /** Registers a step that waits for the answers in hand to be recorded. */
  onClose?(step: () => Promise<unknown>): void;
}

/** The upstream's reply as it is, except that an error which quotes the upstream's key loses it. */
async function passThrough(reply: FastifyReply, answer: UpstreamReply, { key }: Upstream): Promise<void> {
  if (answer.status >= 300 && answer.status < 400) {
    throw new SluiceError('upstream_failed', `The upstream redirects (${answer.status}). Set its final URL.`);
  }
  const text = await answer.text();
  const isRefusal = key && answer.status >= 400;
  await reply
    .code(answer.status)
    .type(answer.contentType)
    .send(isRefusal ? text.replaceAll(key, '[KEY]') : text);
}

async function* readAnswer(
  format: WireFormat,
  answer: UpstreamReply,
  isStreamAsked: boolean,
): AsyncGenerator<AnswerEvent> {
  const isStream =
    answer.contentType.includes('event-stream') || (isStreamAsked && !answer.contentType.includes('json'));
  if (!isStream) return yield* format.readWhole(parsePayload(await answer.text()));
  const read = format.createStreamReader();
  for await (const data of answer.events()) yield* read(data);
}

/** Adds the guarded model routes: Chat Completions, Responses, Anthropic's Messages, and the list of models. */
export function addGatewayRoutes(app: App, gateway: GatewayOptions): void {
  const { openSession, upstreams, media, clock } = gateway;
  const confirmations = createConfirmations({ key: gateway.confirmationKey, clock });
  const inHand = new Set<Promise<void>>();
  gateway.onClose?.(() => Promise.allSettled(inHand));

  async function relay(format: WireFormat, request: FastifyRequest, reply: FastifyReply): Promise<void> {
    const { sluice, ...body } = request.body as Wire;
    const options = parseRequest(
      callOptionsSchema,
      { ...optionsInHeaders(request.headers), ...asWire(sluice) },
      'sluice',
    );
    const tenant = await request.tenantFor(options.tenant_id);
    const upstream = upstreams.select({ api: format.api, tenant, model: asText(body.model) });
    const session = await openSession({
      tenant,
      context: contextOf(options),
      policyVersion: options.policy_version,
    });
    const signal = callerLeft(reply);
    const writer = format.createWriter(body);
    format.refuseUnguardable?.(body, session.policy.settings);
    removeDeniedTools(body, session.policy.settings.tools);

    const parts = format.readRequest(body);
    const choices = format === chatFormat ? asIndex(body.n, 1) : 1;
    const exchange = await openExchange({
      session,
      options,
      parts,
      confirmations,
      format: format.path,
      choices,
      media,
      signal,
    });
    reply.header('x-sluice-decision-id', exchange.input.decisionId);
    reply.header('x-sluice-action', exchange.input.verdict.result.action);

    let events: Iterable<ClearedEvent> | AsyncIterable<ClearedEvent> | undefined = exchange.ownAnswer;
    if (!events) {
      if (exchange.isHardened) format.addPreamble(body, PREAMBLE);
      const answer = await callUpstream({
        upstream,
        path: format.path,
        body,
        clientHeaders: request.headers,
        signal,
      });
      reply.headers(answer.headers);
      if (answer.status >= 300) return passThrough(reply, answer, upstream);
      reply.header('x-sluice-answer-decision-id', exchange.answerId);
      events = exchange.gate(readAnswer(format, answer, body.stream === true));
    }
    if (body.stream) return sendStream(reply, { format, writer, events, signal });
    try {
      for await (const event of events) writer.write(event);
      reply.send(writer.whole());
    } catch (error) {
      if (!(error instanceof UpstreamError)) throw error;
      reply.code(502).send(writer.fail(error.reported));
    }
  }

  for (const format of [chatFormat, responsesFormat, messagesFormat]) {
    const schema = {
      summary: format.summary,
      body: format.requestSchema.extend(commonFields),
      response: { 200: replySchema },
    };
    const errorHandler =
      format.api === 'anthropic' ? { errorHandler: createErrorHandler(anthropicError) } : {};
    app.post(`/v1${format.path}`, { config, schema, ...errorHandler }, async (request, reply) => {
      const relaying = relay(format, request, reply);
      inHand.add(relaying);
      await relaying.finally(() => inHand.delete(relaying));
      return reply;
    });
  }

  const schema = { summary: "The upstream's models", response: { 200: replySchema } };
  app.get('/v1/models', { config, schema }, async ({ caller, headers, url }, reply) => {
    const upstream = upstreams.select({
      api: headers['anthropic-version'] ? 'anthropic' : 'openai',
      tenant: caller.tenant,
    });
    const path = url.replace(/^[^?]*/, '/models');
    const answer = await callUpstream({ upstream, path, clientHeaders: headers, signal: callerLeft(reply) });
    await passThrough(reply.headers(answer.headers), answer, upstream);
    return reply;
  });
}
