import { z } from 'zod';
import { SluiceError } from '../errors.js';
import type { App } from '../server/routes.js';
import { ROLES } from './caller.js';
import { DEFAULT_RATE_LIMIT, type Keys, keySchema } from './keys.js';
import { newTenantSchema, type Tenants, tenantSchema } from './tenants.js';

const MAX_RATE_LIMIT = 1_000_000;
const admins = { roles: ['admin'] } as const;

const newKeySchema = z.strictObject({
  tenant_id: z.string().optional(),
  role: z.enum(ROLES),
  name: z.string().max(200).nullish(),
  rate_limit: z.int().min(1).max(MAX_RATE_LIMIT).optional().describe('Requests a second.'),
});

const meSchema = z.object({
  key_id: z.string(),
  tenant_id: z.string(),
  role: keySchema.shape.role,
  region: z.string().nullable(),
});

export function addTenantRoutes(app: App, { tenants, keys }: { tenants: Tenants; keys: Keys }): void {
  app.get(
    '/v1/me',
    { config: { roles: ROLES }, schema: { summary: 'Who this key is', response: { 200: meSchema } } },
    async ({ caller: { keyId, tenant, role } }) => ({
      key_id: keyId,
      tenant_id: tenant,
      role,
      region: tenants.get(tenant)?.region ?? null,
    }),
  );

  app.post(
    '/v1/tenants',
    {
      config: { roles: [] },
      schema: { summary: 'Make a tenant', body: newTenantSchema, response: { 200: tenantSchema } },
    },
    ({ body, caller }) => tenants.create(body, caller.keyId),
  );

  app.get(
    '/v1/tenants',
    {
      config: { roles: [] },
      schema: { summary: 'List tenants', response: { 200: z.object({ data: z.array(tenantSchema) }) } },
    },
    async () => ({ data: tenants.list() }),
  );

  app.post(
    '/v1/keys',
    {
      config: admins,
      schema: {
        summary: 'Make a key, which is shown this once',
        body: newKeySchema,
        response: { 200: keySchema.extend({ key: z.string() }) },
      },
    },
    async (request) => {
      const {
        caller,
        body: { tenant_id, role, name, rate_limit: rateLimit },
      } = request;
      if (caller.role !== 'operator' && rateLimit && rateLimit > DEFAULT_RATE_LIMIT) {
        throw new SluiceError('forbidden', `Only the operator may set a limit above ${DEFAULT_RATE_LIMIT}.`, {
          param: 'rate_limit',
        });
      }
      return keys.create({ tenant: await request.tenantFor(tenant_id), role, name, rateLimit }, caller.keyId);
    },
  );

  app.get(
    '/v1/keys',
    {
      config: admins,
      schema: {
        summary: "List a tenant's keys",
        querystring: newKeySchema.pick({ tenant_id: true }),
        response: { 200: z.object({ data: z.array(keySchema) }) },
      },
    },
    async (request) => ({ data: await keys.list(await request.tenantFor(request.query.tenant_id)) }),
  );

  app.delete(
    '/v1/keys/:id',
    {
      config: admins,
      schema: { summary: 'Revoke a key', params: z.object({ id: z.string() }), response: { 200: keySchema } },
    },
    ({ caller, params: { id } }) =>
      keys.revoke({ id, tenant: caller.role === 'operator' ? undefined : caller.tenant }, caller.keyId),
  );
}
