import type { FastifyReply, FastifyRequest } from 'fastify';
import { screenContextSchema } from '../detectors/screen-context.js';
import { parseRequest } from '../documents/parse-request.js';
import type { Wire } from '../gateway/wire.js';
import type { OpenSession } from '../screening/session.js';
import { callerLeft } from '../server/caller-left.js';
import type { App } from '../server/routes.js';
import type { HookCall } from './hook-call.js';
import { answerLiteLlm, liteLlmReplySchema, liteLlmRequestSchema } from './litellm-hook.js';
import { answerPortkey, portkeyReplySchema, portkeyRequestSchema } from './portkey-hook.js';

const config = { roles: ['client', 'admin'] } as const;
/** The other gateway's free-form settings hold much else. */
const contextSchema = screenContextSchema
  .pick({ user_id: true, conversation_id: true, surface: true, market: true })
  .strip();

export interface HookOptions extends Pick<HookCall, 'media'> {
  openSession: OpenSession;
}

/** Adds the guardrail hooks that LiteLLM and Portkey call. */
export function addHookRoutes(app: App, { openSession, media }: HookOptions): void {
  async function callFor(request: FastifyRequest, reply: FastifyReply, settings: Wire): Promise<HookCall> {
    const context = { ...parseRequest(contextSchema, settings, 'context'), source: 'user' as const };
    const session = await openSession({ tenant: request.caller.tenant, context });
    return { session, context, media, signal: callerLeft(reply) };
  }

  app.post(
    '/beta/litellm_basic_guardrail_api',
    {
      config,
      schema: {
        summary: "LiteLLM's generic guardrail",
        body: liteLlmRequestSchema,
        response: { 200: liteLlmReplySchema },
      },
    },
    async (request, reply) => {
      const { request_data: data, additional_provider_specific_params: own } = request.body;
      const user_id = data?.user_api_key_end_user_id ?? undefined;
      return answerLiteLlm(await callFor(request, reply, { user_id, ...own }), request.body);
    },
  );

  app.post(
    '/v1/hooks/portkey',
    {
      config,
      schema: {
        summary: "Portkey's guardrail webhook",
        body: portkeyRequestSchema,
        response: { 200: portkeyReplySchema },
      },
    },
    async (request, reply) => {
      const { metadata } = request.body;
      return answerPortkey(
        await callFor(request, reply, { user_id: metadata?._user, ...metadata }),
        request.body,
      );
    },
  );
}
