import type { IncomingMessage, Server, ServerResponse } from 'node:http';
import type { FastifyBaseLogger, FastifyInstance } from 'fastify';
import type { ZodTypeProvider } from 'fastify-type-provider-zod';
import type { Caller, Role } from '../tenants/caller.js';

/** The server that features add their routes to. Zod schemas validate each route and describe it in OpenAPI. */
export type App = FastifyInstance<
  Server,
  IncomingMessage,
  ServerResponse,
  FastifyBaseLogger,
  ZodTypeProvider
>;

declare module 'fastify' {
  interface FastifyContextConfig {
    /**
     * Who may call the route. Every route must say. The operator may call all of them, so `[]` means the
     * operator alone.
     */
    roles?: readonly Role[] | 'public';
  }

  interface FastifyRequest {
    /** Set on every route that is not public. */
    caller: Caller;
    /** The tenant to act for, given any that the body names. Only the operator may name another. */
    tenantFor(named: string | undefined): Promise<string>;
  }
}
