import { once } from 'node:events';
import { promisify } from 'node:util';
import { Server, ServerCredentials, status } from '@grpc/grpc-js';
import { afterAll, expect, it, onTestFinished } from 'vitest';
import { compilePolicy } from '../../policy/compile-policy.js';
import { createScreener } from '../../screening/screener.js';
import { loadClassifierService } from './classify-contract.js';
import { createRemoteClassifierDetector } from './remote-classifier-detector.js';
import { remoteClassifierSettingsSchema } from './remote-classifier-settings.js';

let handle = (_call, _reply) => {};
const server = new Server();
server.addService(await loadClassifierService(), { Classify: (call, reply) => handle(call, reply) });
const port = await promisify(server.bindAsync).call(
  server,
  '127.0.0.1:0',
  ServerCredentials.createInsecure(),
);
afterAll(() => server.forceShutdown());

async function screen({ text = 'Hello there', context = {}, policy = {}, signal, key, ...given } = {}) {
  const settings = remoteClassifierSettingsSchema.parse({
    name: 'own',
    address: `127.0.0.1:${port}`,
    tls: false,
    timeout_ms: 60_000,
    ...given,
  });
  const detector = await createRemoteClassifierDetector({ settings, key });
  onTestFinished(detector.close);
  const local = { name: 'local', stage: 'rules', detect: () => ({ scores: { hate: 0.1 } }) };
  const request = {
    tenant: 'a',
    policy: compilePolicy(policy).resolve({}),
    text,
    context: { source: 'user', ...context },
  };
  return (await createScreener({ detectors: [local, detector] }).screen(request, { signal })).result;
}

it('sends the text with its context and key, and maps the labels that come back', async () => {
  let seen = {};
  handle = (call, reply) => {
    seen = { ...call.request, key: call.metadata.get('authorization') };
    reply(null, { scores: { TOXIC: 0.999, OTHER: 0.9 }, unscreened: ['language:xx'] });
  };
  const context = { source: 'assistant', prompt: 'Hi' };
  const result = await screen({ text: 'a\ud800b', context, key: 'k', labels: { TOXIC: 'hate' } });
  expect(seen).toMatchObject({
    text: 'a\ufffdb',
    source: 'SOURCE_ASSISTANT',
    prompt: 'Hi',
    key: ['Bearer k'],
  });
  expect(result).toMatchObject({ action: 'block', unscreened: ['own:language:xx'] });
  expect(result.category_scores).not.toHaveProperty('OTHER');
});

it("joins other scores by the policy's weights", async () => {
  handle = (_, reply) => reply(null, { scores: { hate: 0.9 } });
  const result = await screen({ policy: { weights: { hate: { local: 3, own: 1 } } } });
  expect(result.category_scores.hate).toBeCloseTo(0.3);
});

it('has its findings redacted, and lets nothing through unredacted when it fails', async () => {
  const finding = { category: 'pii', type: 'government_id', start: 6, end: 11 };
  handle = (_, reply) => reply(null, { findings: [finding] });
  expect((await screen({ finds: ['government_id'] })).text).toBe('Hello [GOVERNMENT_ID_1]');
  handle = (_, reply) => reply({ code: status.INTERNAL });
  expect((await screen({ finds: ['government_id'] })).action).toBe('block');
});

it.each([
  { scores: { hate: 7 } },
  { scores: { hate: Number.NaN } },
  { findings: [{ category: 'pii', type: 'email', start: 0, end: 500 }] },
  { findings: [{ category: 'pii', type: 'Hello there', start: 0, end: 5 }] },
])('is unscreened when it answers %j', async (response) => {
  handle = (_, reply) => reply(null, response);
  expect((await screen()).unscreened).toEqual(['own']);
});

it('is unscreened when it scores none of the mapped labels', async () => {
  handle = (_, reply) => reply(null, { scores: { toxicity: 0.9 } });
  expect((await screen({ labels: { TOXIC: 'hate' } })).unscreened).toEqual(['own']);
});

it('is unscreened when it hangs', async () => {
  handle = () => {};
  expect((await screen({ timeout_ms: 50 })).unscreened).toEqual(['own']);
});

it('cancels the call when the caller leaves', async () => {
  const caller = new AbortController();
  let cancelled: Promise<unknown> | undefined;
  handle = (call) => {
    cancelled = once(call, 'cancelled');
    caller.abort();
  };
  await expect(screen({ signal: caller.signal })).rejects.toThrow(/abort/);
  await cancelled;
});

it('refuses to start without its key', async () => {
  await expect(screen({ key_variable: 'OWN_KEY' })).rejects.toThrow('OWN_KEY is not set');
});
