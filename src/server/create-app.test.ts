import { describe, expect, it } from 'vitest';
import { z } from 'zod';
import { SluiceError } from '../errors.js';
import { createLogger } from '../logger.js';
import { createApp, MAX_BODY_BYTES } from './create-app.js';

const logged = [];
const app = await createApp({
  logger: createLogger('info', { write: (line) => logged.push(line) }),
  authenticate(role) {
    if (role === 'wrong') throw new SluiceError('invalid_api_key', 'Unknown key.');
    return { keyId: role, role, tenant: 'acme' };
  },
  tenantExists: (id) => id === 'globex',
  checkReady: () => Promise.reject(new SluiceError('store_unavailable', 'No store.')),
});
const schema = { body: z.object({ input: z.union([z.string(), z.array(z.string())]) }) };
app.post('/v1/echo', { config: { roles: ['client'] }, schema }, async ({ caller, body }) => {
  if (body.input === 'crash on private words') throw new Error(`cannot handle\n    at ${body.input}`);
  return caller;
});

const post = (payload, headers = {}) =>
  app.inject({
    method: 'POST',
    url: '/v1/echo',
    payload,
    headers: { authorization: 'Bearer client', 'content-type': 'application/json', ...headers },
  });
const valid = '{"input":"hi"}';

describe('bad input', () => {
  it.each([
    ['malformed JSON', '{"input": private words', 400, 'invalid_json'],
    ['invalid UTF-8', Buffer.from('{"input":"\xff"}', 'latin1'), 400, 'invalid_encoding'],
    ['deep nesting', `${'['.repeat(100_000)}${']'.repeat(100_000)}`, 400, 'nesting_too_deep'],
    ['no body', '', 400, 'invalid_request'],
    ['too much', Buffer.alloc(MAX_BODY_BYTES + 1), 413, 'too_large'],
  ])('names the cause of %s', async (_name, payload, status, code) => {
    const reply = await post(payload);
    expect([reply.statusCode, reply.json().error.code]).toEqual([status, code]);
    expect(reply.body).not.toContain('private');
  });

  it('names the field of a wrong type, inside a union too', async () => {
    expect((await post('{"input":["a",1]}')).json().error).toMatchObject({
      type: 'invalid_request_error',
      param: 'input[1]',
      message: expect.stringContaining('expected string'),
    });
  });

  it('says which content type to send', async () => {
    expect((await post(valid, { 'content-type': 'text/plain' })).json().error.code).toBe(
      'unsupported_media_type',
    );
  });

  it("keeps another library's message out of the reply and the log", async () => {
    const reply = await post('{"input":"crash on private words"}');
    expect(reply.json().error.code).toBe('internal_error');
    expect(logged.join()).toContain('create-app.test.ts');
    expect(reply.body + logged.join()).not.toContain('private');
  });
});

describe('keys', () => {
  it.each([
    [{ authorization: '' }, 401],
    [{ authorization: 'Bearer wrong' }, 401],
    [{ authorization: 'Bearer reviewer' }, 403],
    [{ authorization: '', 'x-api-key': 'client' }, 200],
    [{ 'x-sluice-tenant': 'globex' }, 403],
    [{ authorization: 'Bearer operator', 'x-sluice-tenant': 'globex' }, 200],
    [{ authorization: 'Bearer operator', 'x-sluice-tenant': 'nobody' }, 404],
  ])('answers %j with %d', async (headers, status) => {
    expect((await post(valid, headers)).statusCode).toBe(status);
  });

  it('needs none for health or the API description, and one for anything under /v1', async () => {
    expect((await app.inject('/healthz')).statusCode).toBe(200);
    expect((await app.inject('/readyz')).headers['retry-after']).toBe('1');
    expect((await app.inject('/openapi.json')).json().paths['/v1/echo'].post['x-roles']).toContain('client');
    expect((await app.inject('/v1/unknown')).statusCode).toBe(401);
    expect((await app.inject('/unknown')).json().error.code).toBe('not_found');
  });
});
