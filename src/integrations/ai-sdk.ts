import { randomBytes } from 'node:crypto';
import type { LanguageModelMiddleware } from 'ai';
import type { z } from 'zod';
import { parseRequest } from '../documents/parse-request.js';
import type { ClearedEvent, Part } from '../gateway/answer/events.js';
import { callOptionsSchema } from '../gateway/call-options.js';
import { createConfirmations } from '../gateway/confirmations.js';
import { addPreambleMessage } from '../gateway/formats/read-content.js';
import { removeDeniedTools } from '../gateway/formats/remove-denied-tools.js';
import { contextOf, type Exchange, openExchange } from '../gateway/open-exchange.js';
import { PREAMBLE } from '../gateway/request/harden.js';
import { asWires, type Wire, without } from '../gateway/wire.js';
import type { Guard } from '../library/create-guard.js';
import { createPartWriter } from './ai-sdk/part-writer.js';
import { readStream, streamOf } from './ai-sdk/read-answer.js';
import { copyParams, readPrompt } from './ai-sdk/read-prompt.js';

type Call = Parameters<NonNullable<LanguageModelMiddleware['wrapStream']>>[0];
type Streamed = Awaited<ReturnType<Call['doStream']>>;
type Generated = Awaited<ReturnType<Call['doGenerate']>>;

const KEY_BYTES = 32;

export interface MiddlewareOptions {
  /** For every call. A call's own `providerOptions.sluice` is laid over it. */
  context?: z.input<typeof callOptionsSchema>;
  /** Signs the tokens that confirm tool calls. Set it if another process may get the confirmation. */
  confirmationKey?: Uint8Array;
}

function reasoningKind({ provider, modelId }: Call['model']): Part['kind'] {
  return /anthropic|claude/i.test(`${provider} ${modelId}`) ? 'signed' : 'reasoning';
}

function toStream(
  events: AsyncIterable<ClearedEvent> | Iterable<ClearedEvent>,
  abort: () => void,
): Streamed['stream'] {
  const writer = createPartWriter();
  async function* parts(): AsyncGenerator<Wire> {
    try {
      for await (const event of events) yield* writer.write(event);
    } catch (error) {
      yield { type: 'error', error };
      yield {
        type: 'finish',
        finishReason: { unified: 'error', raw: undefined },
        usage: writer.whole().usage,
      };
    } finally {
      abort();
    }
  }
  const source = parts();
  const stream = new ReadableStream<Wire>({
    async pull(controller) {
      const { done, value } = await source.next();
      if (done) controller.close();
      else controller.enqueue(value);
    },
    async cancel() {
      abort();
      await source.return(undefined);
    },
  });
  return stream as Streamed['stream'];
}

/**
 * Guards a Vercel AI SDK model in process, as the gateway would: prompt, tool results, answer and tool calls.
 *
 * @example
 * const model = wrapLanguageModel({ model: openai('gpt-5'), middleware: sluiceMiddleware(await createGuard()) });
 */
export function sluiceMiddleware(
  guard: Pick<Guard, 'openSession' | 'media'>,
  { context, confirmationKey = randomBytes(KEY_BYTES) }: MiddlewareOptions = {},
): LanguageModelMiddleware {
  const confirmations = createConfirmations({ key: confirmationKey });

  async function guardCall(given: Call['params']): Promise<{ exchange: Exchange; params: Call['params'] }> {
    const { sluice, ...providerOptions } = given.providerOptions ?? {};
    const options = parseRequest(callOptionsSchema, { ...context, ...sluice }, 'providerOptions.sluice');
    const session = await guard.openSession(contextOf(options));
    const params: Wire = {
      ...given,
      providerOptions,
      prompt: copyParams(given.prompt),
      tools: copyParams(given.tools),
    };
    removeDeniedTools(params, session.policy.settings.tools);
    const parts = readPrompt(params);
    const exchange = await openExchange({
      session,
      options,
      parts,
      confirmations,
      format: 'ai-sdk',
      media: guard.media,
      signal: given.abortSignal,
    });
    if (exchange.isHardened) params.prompt = addPreambleMessage(asWires(params.prompt), PREAMBLE);
    return { exchange, params: params as Call['params'] };
  }

  return {
    specificationVersion: 'v3',
    async wrapGenerate({ model, params: given }) {
      const { exchange, params } = await guardCall(given);
      const result = exchange.ownAnswer ? undefined : await model.doGenerate(params);
      const events =
        exchange.ownAnswer ?? exchange.gate(readStream(streamOf({ ...result }), reasoningKind(model)));
      const writer = createPartWriter();
      for await (const event of events) writer.write(event);
      // The response's body is the provider's own reply, unscreened.
      const response = result?.response && without({ ...result.response }, 'body');
      return { warnings: [], ...result, response, ...writer.whole() } as Generated;
    },
    async wrapStream({ model, params: given }) {
      const { exchange, params } = await guardCall(given);
      const over = new AbortController();
      const abort = (): void => over.abort();
      if (exchange.ownAnswer) return { stream: toStream(exchange.ownAnswer, abort) };
      const abortSignal = AbortSignal.any([over.signal, ...(params.abortSignal ? [params.abortSignal] : [])]);
      const result = await model.doStream({ ...params, abortSignal });
      return {
        ...result,
        stream: toStream(exchange.gate(readStream(result.stream, reasoningKind(model))), abort),
      };
    },
  };
}
