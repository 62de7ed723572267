import { z } from 'zod';
import { type ContentPart, toMediaInput } from '../media/content-parts.js';
import type { MediaInput } from '../media/media-part.js';
import { callerLeft } from '../server/caller-left.js';
import type { App } from '../server/routes.js';
import { moderationRequestSchema, moderationResponseSchema } from './moderation-schema.js';
import type { Moderator } from './moderator.js';

/** A smaller request is over before watching its client would pay. */
const WORTH_CANCELLING_BYTES = 8192;

/** As OpenAI has it: each string gets a result, and an array of parts gets one. */
function toInputs(input: string | string[] | ContentPart[]): MediaInput[] {
  if (typeof input === 'string') return [{ text: input, parts: [] }];
  return typeof input[0] === 'string'
    ? (input as string[]).map((text) => ({ text, parts: [] }))
    : [toMediaInput(input as ContentPart[])];
}

export function addModerationRoutes(app: App, moderator: Moderator): void {
  const config = { roles: ['client', 'admin'] } as const;
  const response = { 200: moderationResponseSchema };

  app.post(
    '/v1/moderations',
    { config, schema: { summary: 'Screen text and media', body: moderationRequestSchema, response } },
    async (request, reply) => {
      const { input, context, mode, policy_version: policyVersion } = request.body;
      const tenant = await request.tenantFor(context.tenant_id);
      const signal =
        Number(request.headers['content-length']) < WORTH_CANCELLING_BYTES ? undefined : callerLeft(reply);
      return moderator.moderate({ tenant, inputs: toInputs(input), context, mode, policyVersion, signal });
    },
  );

  app.get(
    '/v1/moderations/:id',
    {
      config,
      schema: {
        summary: 'The result of a pending or provisional moderation',
        params: z.object({ id: z.string() }),
        response,
      },
    },
    ({ caller, params }) => moderator.poll(caller.tenant, params.id),
  );
}
