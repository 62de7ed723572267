import type { FastifyError, FastifyReply, FastifyRequest } from 'fastify';
import { z } from 'zod';
import { ERROR_STATUS, type ErrorCode, SluiceError } from '../errors.js';
import { loggable } from '../logger.js';

export const errorBodySchema = z
  .object({
    error: z.object({
      message: z.string(),
      type: z.string(),
      param: z.string().nullable(),
      code: z.enum(Object.keys(ERROR_STATUS) as ErrorCode[]),
    }),
  })
  .meta({ id: 'Error' });

export type ErrorBody = z.output<typeof errorBodySchema>;

const ERROR_TYPES: Record<number, string> = {
  401: 'authentication_error',
  403: 'permission_error',
  429: 'rate_limit_error',
};

function toSluiceError(error: unknown, request: FastifyRequest): SluiceError {
  if (error instanceof SluiceError) return error;
  const { code, statusCode = 500, message } = error as FastifyError;
  if (code === 'FST_ERR_CTP_BODY_TOO_LARGE') {
    return new SluiceError(
      'too_large',
      `The body is over the limit of ${request.routeOptions.bodyLimit} bytes.`,
    );
  }
  if (code === 'FST_ERR_CTP_INVALID_MEDIA_TYPE') {
    return new SluiceError('unsupported_media_type', 'Send the header Content-Type: application/json.');
  }
  if (statusCode < 500 && code?.startsWith('FST_')) return new SluiceError('invalid_request', message);
  if (!request.raw.socket?.destroyed) request.log.error({ error: loggable(error) }, 'A request failed');
  return new SluiceError('internal_error', 'Sluice failed to handle the request. Its log has the details.');
}

/** OpenAI's error shape. */
export function errorBody({ code, message, param }: SluiceError): ErrorBody {
  const status = ERROR_STATUS[code];
  const type = ERROR_TYPES[status] ?? (status < 500 ? 'invalid_request_error' : 'server_error');
  return { error: { message, type, param: param ?? null, code } };
}

/** A Fastify error handler. A route in another wire format passes its own `toBody`. */
export function createErrorHandler(
  toBody: (error: SluiceError) => unknown = errorBody,
): (error: unknown, request: FastifyRequest, reply: FastifyReply) => void {
  return function replyWithError(thrown, request, reply) {
    const error = toSluiceError(thrown, request);
    const status = ERROR_STATUS[error.code];
    if (status === 429 || status === 503)
      reply.header('retry-after', Math.ceil(error.retryAfterSeconds ?? 1));
    // The official SDKs retry 409 and every 5xx, which here would only delay the message.
    if (status === 409 || status === 501) reply.header('x-should-retry', 'false');
    reply
      .code(status)
      .type('application/json')
      .send(JSON.stringify(toBody(error)));
  };
}
