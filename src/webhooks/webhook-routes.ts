import { z } from 'zod';
import { SluiceError } from '../errors.js';
import type { App } from '../server/routes.js';
import { type Endpoint, endpointSchema } from './endpoints.js';
import type { Webhooks } from './webhooks.js';

const config = { roles: ['admin'] } as const;
const params = z.object({ id: z.string() });
const eventType = z
  .string()
  .max(100)
  .regex(/^[a-z_]+(\.[a-z_]+)*(\.\*)?$/, 'Expected a type such as review.decided or review.*');
const body = z.strictObject({ url: z.string().max(2048), events: z.array(eventType).max(100).default([]) });

export function addWebhookRoutes(app: App, { webhooks }: { webhooks: Webhooks }): void {
  const { endpoints } = webhooks;

  function list(tenant: string): Endpoint[] {
    return endpoints.list(tenant).map(({ secret: _secret, ...endpoint }) => endpoint);
  }

  function find(tenant: string, id: string): Endpoint {
    const endpoint = list(tenant).find((known) => known.id === id);
    if (!endpoint) throw new SluiceError('not_found', 'There is no such endpoint.');
    return endpoint;
  }

  app.post(
    '/v1/webhooks',
    {
      config,
      schema: {
        summary: 'Add an endpoint; its secret is shown this once',
        body,
        response: { 200: endpointSchema.extend({ secret: z.string() }) },
      },
    },
    ({ caller, body }) => endpoints.create({ tenant: caller.tenant, ...body }, caller.keyId),
  );

  app.get(
    '/v1/webhooks',
    {
      config,
      schema: { summary: 'List endpoints', response: { 200: z.object({ data: z.array(endpointSchema) }) } },
    },
    async ({ caller }) => ({ data: list(caller.tenant) }),
  );

  app.delete(
    '/v1/webhooks/:id',
    { config, schema: { summary: 'Delete an endpoint', params, response: { 200: endpointSchema } } },
    async ({ caller, params }) => {
      const endpoint = find(caller.tenant, params.id);
      await endpoints.remove(endpoint, caller.keyId);
      return endpoint;
    },
  );

  app.post(
    '/v1/webhooks/:id/test',
    {
      config,
      schema: { summary: 'Send a test event', params, response: { 200: z.object({ job_id: z.string() }) } },
    },
    async ({ caller, params }) => ({ job_id: await webhooks.sendTest(find(caller.tenant, params.id)) }),
  );
}
