import type { FastifyReply } from 'fastify';

/** Fires when the client goes away before its reply is complete. */
export function callerLeft({ raw }: FastifyReply): AbortSignal {
  const controller = new AbortController();
  if (raw.destroyed) controller.abort();
  raw.once('close', () => {
    if (!raw.writableFinished) controller.abort();
  });
  return controller.signal;
}
