import multipart from '@fastify/multipart';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { z } from 'zod';
import { type ScreenContext, screenContextSchema } from '../detectors/screen-context.js';
import { SluiceError } from '../errors.js';
import { callerLeft } from '../server/caller-left.js';
import type { App } from '../server/routes.js';
import type { MediaInput, MediaPart, StreamPosition } from './media-part.js';
import type { MediaSettings } from './media-settings.js';
import { readUpload } from './read-upload.js';

const uploadSchema = z.strictObject({
  file: z
    .array(z.custom<MediaPart>().meta({ type: 'string', format: 'binary' }))
    .min(1, 'Send at least one file.'),
  text: z.string().default('').describe('The caption.'),
  context: screenContextSchema.prefault({}).describe('As JSON.'),
  mode: z.enum(['sync', 'async', 'hybrid']).optional(),
  policy_version: z.string().min(1).optional(),
});

const segmentSchema = uploadSchema.extend({
  start_ms: z.coerce
    .number()
    .int()
    .min(0)
    .optional()
    .describe('Its place in the stream. By default, after the last.'),
});

type Upload = z.output<typeof uploadSchema>;

export interface MediaModeration {
  tenant: string;
  input: MediaInput;
  context: ScreenContext;
  mode: Upload['mode'];
  policyVersion: string | undefined;
  signal: AbortSignal;
}

export interface MediaRoutesOptions {
  settings: MediaSettings;
  /** What `/v1/moderations` does, and the schema of its answer. */
  moderate(request: MediaModeration): Promise<unknown>;
  responseSchema: z.ZodType;
}

/** `POST /v1/media` and `POST /v1/streams/{id}/segments`, which take multipart forms. */
export function addMediaRoutes(app: App, { settings, moderate, responseSchema }: MediaRoutesOptions): void {
  const config = { roles: ['client', 'admin'] } as const;
  const shared = { consumes: ['multipart/form-data'], response: { 200: responseSchema } };

  async function answer(
    request: FastifyRequest<{ Body: Upload }>,
    reply: FastifyReply,
    stream?: StreamPosition,
  ): Promise<unknown> {
    const { file: parts, text, context, mode, policy_version: policyVersion } = request.body;
    const tenant = await request.tenantFor(context.tenant_id);
    return moderate({
      tenant,
      input: { text, parts, stream },
      context,
      mode,
      policyVersion,
      signal: callerLeft(reply),
    });
  }

  // In a scope of their own, so that no other route takes forms.
  app.register(async (forms: App) => {
    await forms.register(multipart);
    forms.addHook('preParsing', async (request) => {
      if (/^multipart\/form-data/i.test(request.headers['content-type'] ?? '')) return;
      throw new SluiceError(
        'unsupported_media_type',
        'Send a multipart form, as curl does with -F file=@photo.jpg.',
      );
    });
    forms.addHook('preValidation', async (request) => {
      request.body = await readUpload(request, settings);
    });

    forms.post(
      '/v1/media',
      { config, schema: { ...shared, summary: 'Screen uploaded media with a caption', body: uploadSchema } },
      (request, reply) => answer(request, reply),
    );
    const params = z.object({ id: z.string().min(1).max(200) });
    forms.post(
      '/v1/streams/:id/segments',
      {
        config,
        schema: { ...shared, summary: 'Screen a segment of a live stream', params, body: segmentSchema },
      },
      (request, reply) => answer(request, reply, { id: request.params.id, startMs: request.body.start_ms }),
    );
  });
}
