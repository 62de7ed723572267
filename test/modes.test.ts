import { Webhook } from 'standardwebhooks';
import { expect, it } from 'vitest';
import { eventually } from './support/receiver.js';
import { startScriptedServer } from './support/start-scripted-server.js';

async function completed(server, id) {
  await eventually(async () => expect((await server.get(`/v1/moderations/${id}`)).status).toBe('completed'));
  return server.get(`/v1/moderations/${id}`);
}

it('answers async at once, then by polling and by a signed webhook without the text', async () => {
  const server = await startScriptedServer();
  const { body } = await server.call('POST', '/v1/moderations', {
    input: ['hate=0.9', 'quillfeather 4111 1111 1111 1111'],
    mode: 'async',
  });
  expect(body).toMatchObject({ status: 'pending', flagged: null, results: [] });
  expect((await completed(server, body.id)).results).toMatchObject([
    { action: 'block' },
    { text: 'quillfeather [CREDIT_CARD_1]' },
  ]);

  const { raw, headers } = await server.hooks.next(({ type }) => type === 'moderation.completed');
  expect(new Webhook(server.endpoint.secret).verify(raw, headers).data).toMatchObject({
    id: body.id,
    action: 'block',
  });
  expect(raw).not.toContain('quillfeather');
});

it('decides hybrid on the cheap stages, and corrects itself', async () => {
  const server = await startScriptedServer();
  const { body } = await server.call('POST', '/v1/moderations', { input: 'hate=0.9', mode: 'hybrid' });
  expect(body).toMatchObject({
    status: 'provisional',
    results: [{ action: 'allow', unscreened: ['classifier'] }],
  });
  const final = await completed(server, body.id);
  expect(final).toMatchObject({ action: 'block', corrected: true });
  expect((await server.get(`/v1/decisions/${final.results[0].decision_id}`)).parent_id).toBe(
    body.results[0].decision_id,
  );
});

it('opens one case for a hybrid request, and does not hold it for the reviewer', async () => {
  const policy = {
    blocked_terms: ['jam'],
    blocked_terms_action: 'escalate',
    review: { wait: true, wait_timeout_ms: 600_000 },
  };
  const server = await startScriptedServer({ policy });
  const { body } = await server.call('POST', '/v1/moderations', { input: 'jam', mode: 'hybrid' });
  const { results } = await completed(server, body.id);
  expect((await server.get('/v1/reviews')).data).toMatchObject([{ id: results[0].review_id }]);
});

it('lets a slow listing stay pending, and not a chat', async () => {
  let release: (report: object) => void;
  const held = new Promise((resolve) => {
    release = resolve;
  });
  const slow = { name: 'slow', stage: 'encoder', detect: async ({ text }) => (text === 'slow' ? held : {}) };
  const server = await startScriptedServer({ policy: { extends: 'marketplace' }, detectors: [slow] });
  const { body } = await server.call('POST', '/v1/moderations', {
    input: 'slow',
    context: { surface: 'listing' },
  });
  expect(body.status).toBe('pending');
  expect((await server.moderate('counterfeit=1', { surface: 'chat' })).action).toBe('block');
  release({});
  expect((await completed(server, body.id)).action).toBe('allow');
});

it('reports why a deferred moderation failed', async () => {
  const server = await startScriptedServer();
  const input = [{ type: 'image_url', image_url: { url: 'data:image/png;base64,AAAA' } }];
  const { body } = await server.call('POST', '/v1/moderations', { input, mode: 'async' });
  const { body: failure } = await server.hooks.next(({ type }) => type === 'moderation.failed');
  await eventually(async () =>
    expect((await server.get(`/v1/moderations/${body.id}`)).error?.code).toBe(failure.data.code),
  );
});
