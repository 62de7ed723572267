import OpenAI from 'openai';
import { afterAll, beforeAll, describe, expect, it, vi } from 'vitest';
import { hanging } from '../support/stand-in-detectors.js';
import { startTestServer } from '../support/start-test-server.js';
import { ask, EVERY_WAY, STREAMED } from './clients.js';
import { type Gateway, startGateway, UPSTREAM_KEY, WITHOUT_MODELS } from './start-gateway.js';

const CHAT = { route: 'chat', stream: false };
const cutShort = (events) => events.slice(0, -1);

let gateway: Gateway;
beforeAll(async () => {
  const stuck = hanging({ timeoutMs: 50, appliesTo: ({ text }) => text.includes('stuck') });
  const broken = {
    name: 'broken',
    stage: 'rules',
    finds: ['government_id'],
    appliesTo: ({ text }) => text.includes('SSN'),
    detect: () => Promise.reject(new Error('broken')),
  };
  gateway = await startGateway({
    policy: { blocked_terms: ['marmalade'] },
    detectors: [...WITHOUT_MODELS, stuck, broken],
    env: { LOCAL_KEY: 'key-local', ACME_KEY: 'key-acme' },
    settings: ({ url }) => ({
      upstreams: [
        { url, key_env: 'LOCAL_KEY', models: ['llama*'] },
        { url, key_env: 'ACME_KEY', tenants: ['acme'] },
      ],
    }),
  });
});
afterAll(() => gateway.close());

describe.each(EVERY_WAY)('$route, stream $stream', (way) => {
  it('fails, and releases nothing unchecked, when a detector hangs on the answer', async () => {
    gateway.upstream.answer({ text: 'This one gets stuck here.' });
    const { error, raw } = await ask(gateway, way);
    expect(error).toBeDefined();
    expect(raw).toContain('screening_failed');
    expect(raw).not.toContain('This one');
  });

  it('sends nothing upstream when required redaction cannot run', async () => {
    gateway.upstream.answer({ text: 'Fine.' });
    for (const request of [
      { turns: [{ user: 'My SSN is 536-90-4399' }] },
      { system: 'The SSN is 536-90-4399' },
    ]) {
      expect((await ask(gateway, way, request)).error.status).toBe(503);
    }
    expect(gateway.upstream.requests).toEqual([]);
  });

  it("passes on the upstream's error and rate limits, without its key", async () => {
    const body = { error: { type: 'rate_limit_error', message: `Slow down, ${UPSTREAM_KEY}` } };
    gateway.upstream.answer({
      status: 429,
      body,
      headers: { 'retry-after': '7', 'x-ratelimit-remaining-tokens': '0', 'set-cookie': 'a=b' },
    });
    const { error, headers } = await ask(gateway, way);
    expect([error.status, error.message.includes('Slow down, [KEY]')]).toEqual([429, true]);
    expect(
      ['retry-after', 'x-ratelimit-remaining-tokens', 'set-cookie'].map((name) => headers.get(name)),
    ).toEqual(['7', '0', null]);
  });
});

describe.each(STREAMED)('$route stream', (way) => {
  it.each(['die', 'close'])('is an error when the upstream stops short (%s)', async (ending) => {
    gateway.upstream.answer({
      text: 'It began well.',
      calls: [{ name: 'pay', input: '{}' }],
      edit: cutShort,
      ending,
    });
    const { error, raw, headers } = await ask(gateway, way);
    expect(error.message).toContain('The upstream');
    expect(raw).not.toMatch(/\[DONE\]|message_stop|response\.completed|pay/);
    expect((await gateway.decision(headers.get('x-sluice-answer-decision-id'))).source).toBe('assistant');
  });

  it('passes on an error from the middle of the stream', async () => {
    const failure = { type: 'error', error: { type: 'overloaded_error', message: 'Too busy.' } };
    gateway.upstream.answer({ text: 'Well', edit: (events) => [events[0], failure] });
    expect((await ask(gateway, way)).error.message).toContain('Too busy.');
  });

  it('aborts the upstream on a block', async () => {
    gateway.upstream.answer({
      text: 'I like marmalade. And more. ',
      edit: (events) => events.slice(0, -2),
      ending: 'hang',
    });
    expect((await ask(gateway, way)).isFiltered).toBe(true);
    expect(await gateway.upstream.requests[0].closed).toEqual({ wasAborted: true });
  });
});

it('releases text while the upstream is still going, and aborts it and records when the client leaves', async () => {
  gateway.upstream.answer({
    text: 'First things first. And',
    edit: (events) => events.slice(0, 2),
    ending: 'hang',
  });
  const client = new OpenAI({ apiKey: gateway.key, baseURL: `${gateway.url}/v1` });
  const { data, response } = await client.chat.completions
    .create({ model: 'stand-in', stream: true, messages: [{ role: 'user', content: 'Go.' }] })
    .withResponse();
  for await (const chunk of data) if (chunk.choices[0].delta.content) break;
  expect(await gateway.upstream.requests[0].closed).toEqual({ wasAborted: true });
  const id = response.headers.get('x-sluice-answer-decision-id');
  await vi.waitFor(async () => expect((await gateway.decision(id)).action).toBe('allow'), 10_000);
});

it('lets a request go on, marked, when a detector hangs on it', async () => {
  const other = await startGateway({
    detectors: [
      ...WITHOUT_MODELS,
      hanging({ timeoutMs: 50, appliesTo: ({ context }) => context.source === 'user' }),
    ],
  });
  const { text, headers } = await ask(other, CHAT);
  expect([text, (await other.decision(headers.get('x-sluice-decision-id'))).unscreened]).toEqual([
    'Hello there.',
    ['hanging'],
  ]);
  await other.close();
});

it('is an error when the reply is not an answer', async () => {
  gateway.upstream.answer({ body: { greeting: 'marmalade' } });
  expect((await ask(gateway, CHAT)).error).toMatchObject({ status: 502, code: 'upstream_failed' });
});

it('chooses the upstream by model and tenant', async () => {
  gateway.upstream.answer({ text: 'Fine.' });
  await ask(gateway, CHAT, { model: 'llama-3' });
  await ask(gateway, CHAT, { key: await gateway.newKey('client', 'acme') });
  await ask(gateway, CHAT);
  const keys = gateway.upstream.requests.map(({ headers }) => headers.authorization.replace('Bearer ', ''));
  expect(keys).toEqual(['key-local', 'key-acme', UPSTREAM_KEY]);
});

it('passes the list of models through', async () => {
  gateway.upstream.answer({ body: { object: 'list', data: [{ id: 'stand-in' }] } });
  const { data } = await new OpenAI({ apiKey: gateway.key, baseURL: `${gateway.url}/v1` }).models.list();
  expect([data, gateway.upstream.requests[0].url]).toEqual([[{ id: 'stand-in' }], '/v1/models']);
});

it('says what to set when there is no upstream', async () => {
  const bare = await startTestServer({ detectors: WITHOUT_MODELS });
  expect((await ask(bare, CHAT)).error).toMatchObject({
    code: 'upstream_not_configured',
    message: expect.stringContaining('--upstream'),
  });
  expect((await ask(bare, { route: 'messages' })).error.message).toContain('--anthropic-upstream');
  await bare.close();
});
