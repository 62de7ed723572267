import swagger from '@fastify/swagger';
import { jsonSchemaTransform, jsonSchemaTransformObject } from 'fastify-type-provider-zod';
import { VERSION } from '../version.js';
import { errorBodySchema } from './error-reply.js';
import type { App } from './routes.js';

/** Serves `/openapi.json`, made from the schemas that validate the routes. */
export async function describeApi(app: App): Promise<void> {
  await app.register(swagger, {
    openapi: {
      openapi: '3.1.0',
      info: { title: 'Sluice', version: VERSION },
      components: {
        securitySchemes: {
          bearer: { type: 'http', scheme: 'bearer' },
          apiKey: { type: 'apiKey', in: 'header', name: 'x-api-key' },
        },
      },
      security: [{ bearer: [] }, { apiKey: [] }],
    },
    transform(input) {
      const roles = input.route.config?.roles ?? [];
      const response = { ...(input.schema?.response as object | undefined), default: errorBodySchema };
      const access = roles === 'public' ? { security: [] } : { 'x-roles': [...roles, 'operator'] };
      return jsonSchemaTransform({ ...input, schema: { ...input.schema, response, ...access } });
    },
    transformObject: jsonSchemaTransformObject,
  });
  app.get('/openapi.json', { config: { roles: 'public' }, schema: { hide: true } }, async () =>
    app.swagger(),
  );
}
