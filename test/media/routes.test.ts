import { afterAll, describe, expect, it } from 'vitest';
import { createLogger } from '../../src/logger.js';
import { addMediaRoutes } from '../../src/media/media-routes.js';
import { createMediaScreen } from '../../src/media/media-screen.js';
import { mediaSettingsSchema } from '../../src/media/media-settings.js';
import { screenResultSchema } from '../../src/screening/verdict.js';
import { createApp } from '../../src/server/create-app.js';
import { lettered } from './make-media.js';
import { testSession } from './screen-with.js';

const settings = mediaSettingsSchema.parse({ max_megabytes: 1 });
const media = createMediaScreen({ settings });
const app = await createApp({
  logger: createLogger('silent'),
  authenticate: (tenant) => ({ keyId: tenant, role: 'client', tenant }),
  tenantExists: () => true,
  checkReady: async () => {},
});
addMediaRoutes(app, {
  settings,
  responseSchema: screenResultSchema,
  moderate: async ({ tenant, input, context }) =>
    (await media.screenMedia(testSession({}, tenant), input, context)).verdict.result,
});
const origin = await app.listen({ host: '127.0.0.1', port: 0 });
afterAll(() => Promise.all([app.close(), media.close()]));

const picture = async (text) => new Blob([await lettered(text).png().toBuffer()], { type: 'image/png' });

async function post(path, body, { tenant = 'acme', ...headers } = {}) {
  const reply = await fetch(origin + path, {
    method: 'POST',
    body,
    headers: { 'x-api-key': tenant, ...headers },
  });
  return { status: reply.status, ...(await reply.json()) };
}

function form(files, fields = {}) {
  const body = new FormData();
  for (const file of files) body.append('file', file);
  for (const [name, value] of Object.entries(fields)) body.set(name, value);
  return body;
}

describe('POST /v1/media', () => {
  it('screens files with their caption', async () => {
    const files = [await picture('Hello'), await picture('orange marmalade')];
    const result = await post('/v1/media', form(files, { text: 'hate=0.2', context: '{"source":"tool"}' }));
    expect(result).toMatchObject({
      action: 'block',
      category_scores: { hate: 0.2 },
      findings: [{ part: 1 }],
    });
  });

  it.each([
    ['no file', () => form([], { text: 'Hello' }), 'invalid_request'],
    ['an unknown field', () => form([new Blob(['x'])], { caption: 'Hello' }), 'invalid_request'],
    ['a context that is not JSON', () => form([new Blob(['x'])], { context: '{' }), 'invalid_json'],
    [
      "another tenant's name",
      () => form([new Blob(['x'])], { context: '{"tenant_id":"globex"}' }),
      'forbidden',
    ],
    ['a file that is no medium', () => form([new Blob(['x'])]), 'invalid_media'],
    ['one file over the limit', () => form([new Blob([Buffer.alloc(1.1e6)])]), 'too_large'],
    [
      'files over the limit together',
      () => form([1, 2].map(() => new Blob([Buffer.alloc(6e5)]))),
      'too_large',
    ],
    ['a body that is no form', () => 'Hello', 'unsupported_media_type'],
  ])('refuses %s', async (_name, body, code) => {
    expect(await post('/v1/media', body())).toMatchObject({ error: { code } });
  });

  it('refuses a form that is cut short', async () => {
    const body = '--edge\r\nContent-Disposition: form-data; name="file"; filename="a.png"\r\n\r\nabc';
    const result = await post('/v1/media', body, { 'content-type': 'multipart/form-data; boundary=edge' });
    expect(result.error.code).toBe('invalid_request');
  });

  it('is described in OpenAPI', async () => {
    const { paths } = await (await fetch(`${origin}/openapi.json`)).json();
    const { schema } = paths['/v1/media'].post.requestBody.content['multipart/form-data'];
    expect(schema.properties.file.items).toMatchObject({ type: 'string', format: 'binary' });
  });
});

describe('POST /v1/streams/{id}/segments', () => {
  const send = async (id, text, startMs, tenant) =>
    post(`/v1/streams/${id}/segments`, form([await picture(text)], startMs ? { start_ms: startMs } : {}), {
      tenant,
    });

  it('judges segments together until they leave the window', async () => {
    expect((await send('show', 'fresh orange', 5000)).action).toBe('allow');
    const joined = await send('show', 'marmalade here');
    expect(joined).toMatchObject({
      action: 'block',
      findings: [{ type: 'jam', start_ms: 5000, end_ms: 7000 }],
    });
    expect((await send('show', 'marmalade here', 60_000)).action).toBe('allow');
  });

  it('joins segments that come out of order, but not those of other streams or tenants', async () => {
    await send('late', 'marmalade here', 2000);
    expect((await send('other', 'fresh orange', 1000)).action).toBe('allow');
    expect((await send('late', 'fresh orange', 1000, 'globex')).action).toBe('allow');
    expect((await send('late', 'fresh orange', 1000)).action).toBe('block');
  });
});
