import fastify, { type FastifyBaseLogger, LogController } from 'fastify';
import type { ZodTypeProvider } from 'fastify-type-provider-zod';
import { z } from 'zod';
import { parseRequest } from '../documents/parse-request.js';
import { SluiceError } from '../errors.js';
import { describeApi } from './describe-api.js';
import { createErrorHandler } from './error-reply.js';
import { parseJsonBody } from './parse-json-body.js';
import { type KeyChecks, requireKeys } from './require-keys.js';
import type { App } from './routes.js';

/** Room for a 20 MB image in base64, with text beside it. */
export const MAX_BODY_BYTES = 32 * 1024 * 1024;

/** How long a client may take to send its request. The reply has no such limit, since streams run long. */
const REQUEST_TIMEOUT_MS = 120_000;

export interface AppOptions extends KeyChecks {
  logger: FastifyBaseLogger;
  /** Throws while decisions cannot be recorded. */
  checkReady(): Promise<void>;
}

function addHealthRoutes(app: App, checkReady: AppOptions['checkReady']): void {
  const config = { roles: 'public' } as const;
  const response = { 200: z.object({ status: z.literal('ok') }) };
  const ok = { status: 'ok' } as const;
  app.get('/healthz', { config, schema: { summary: 'The process is up', response } }, async () => ok);
  app.get('/readyz', { config, schema: { summary: 'It can screen and record', response } }, async () => {
    await checkReady();
    return ok;
  });
}

/** A server with keys, errors, limits and OpenAPI in place, and no feature's routes yet. */
export async function createApp(options: AppOptions): Promise<App> {
  const replyWithError = createErrorHandler();
  const app = fastify({
    loggerInstance: options.logger,
    // A URL can hold a user's id, and every decision is in the record anyway.
    logController: new LogController({ disableRequestLogging: true }),
    childLoggerFactory: (logger) => logger,
    bodyLimit: MAX_BODY_BYTES,
    requestTimeout: REQUEST_TIMEOUT_MS,
    frameworkErrors: replyWithError,
    routerOptions: { maxParamLength: 2048 },
  }).withTypeProvider<ZodTypeProvider>();

  app.removeAllContentTypeParsers();
  app.addContentTypeParser(
    'application/json',
    { parseAs: 'buffer' },
    async (_request: unknown, body: Buffer) => parseJsonBody(body),
  );
  app.setValidatorCompiler<z.ZodType>(({ schema, httpPart = 'body' }) => (value) => {
    try {
      return { value: parseRequest(schema, value ?? undefined, httpPart) };
    } catch (error) {
      return { error: error as Error };
    }
  });
  // Replies are checked against their schemas by the compiler. Checking again on each request costs too much.
  app.setSerializerCompiler(() => (body) => JSON.stringify(body));
  app.setErrorHandler(replyWithError);
  app.setNotFoundHandler(async () => {
    throw new SluiceError('not_found', 'There is no such route. /openapi.json lists them all.');
  });

  requireKeys(app, options);
  await describeApi(app);
  addHealthRoutes(app, options.checkReady);
  return app;
}
