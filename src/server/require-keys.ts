import type { FastifyRequest } from 'fastify';
import { SluiceError } from '../errors.js';
import type { Caller } from '../tenants/caller.js';
import type { App } from './routes.js';

export interface KeyChecks {
  /** Throws `invalid_api_key` or `rate_limited`. */
  authenticate(key: string): Caller | Promise<Caller>;
  tenantExists(id: string): boolean | Promise<boolean>;
}

function presentedKey({ headers }: FastifyRequest): string {
  const key = /^bearer +(\S+)/i.exec(headers.authorization ?? '')?.[1] ?? headers['x-api-key'];
  if (typeof key === 'string' && key) return key;
  throw new SluiceError('invalid_api_key', 'Send a Sluice key as "Authorization: Bearer" or "x-api-key".');
}

/** Makes every route check its caller's key and role, before any of the body is read. */
export function requireKeys(app: App, { authenticate, tenantExists }: KeyChecks): void {
  async function actingFor(caller: Caller, tenant: string): Promise<Caller> {
    if (tenant === caller.tenant) return caller;
    if (caller.role !== 'operator') throw new SluiceError('forbidden', 'This key belongs to another tenant.');
    if (!(await tenantExists(tenant))) throw new SluiceError('not_found', 'There is no such tenant.');
    return { ...caller, tenant };
  }

  app.decorateRequest('caller');

  app.addHook('onRoute', ({ method, url, config }) => {
    if (!config?.roles) throw new Error(`${method} ${url} does not say which roles may call it.`);
  });

  app.addHook('onRequest', async (request) => {
    const { roles } = request.routeOptions.config;
    if (roles === 'public' || (request.is404 && !request.url.startsWith('/v1/'))) return;
    const caller = await authenticate(presentedKey(request));
    if (roles && caller.role !== 'operator' && !roles.includes(caller.role)) {
      throw new SluiceError('forbidden', `This needs the role ${[...roles, 'operator'].join(' or ')}.`);
    }
    const named = request.headers['x-sluice-tenant'];
    request.caller = typeof named === 'string' ? await actingFor(caller, named) : caller;
  });

  app.decorateRequest('tenantFor', async function tenantFor(named) {
    return named === undefined ? this.caller.tenant : (await actingFor(this.caller, named)).tenant;
  });
}
