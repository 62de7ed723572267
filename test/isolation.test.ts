import { expect, it } from 'vitest';
import { ROLES } from '../src/tenants/caller.js';
import { startScriptedServer } from './support/start-scripted-server.js';

const SECRET_WORD = 'quillfeather';

/** Gives a tenant one of everything, and returns the ids. */
async function fill(server, key) {
  const post = async (path, body) => (await server.call('POST', path, body, key)).body;
  const escalated = await server.moderate(`hate=0.5 ${SECRET_WORD}`, {}, key);
  const blocked = await server.moderate(`hate=0.9 ${SECRET_WORD}`, {}, key);
  const restricted = await server.moderate(`sexual/minors=0.9 ${SECRET_WORD}`, {}, key);
  const made = [
    await post('/v1/appeals', { decision_id: blocked.decision_id, note: SECRET_WORD }),
    await post('/v1/moderations', { input: SECRET_WORD, mode: 'async' }),
    await post('/v1/incidents', { category: 'spam', block_threshold: 0.5, reason: SECRET_WORD }),
    await post('/v1/webhooks', { url: `${server.hooks.url}/${SECRET_WORD}` }),
    await post('/v1/keys', { role: 'client', name: SECRET_WORD }),
  ];
  const { version } = await post('/v1/policies', {
    policy: { deadline: { base_ms: 60_000 }, blocked_terms: [SECRET_WORD] },
  });
  const { ids: cases } = await post('/v1/suites/labels', { cases: [{ text: SECRET_WORD, unsafe: true }] });
  const ids = [
    escalated.review_id,
    restricted.review_id,
    blocked.decision_id,
    ...made.map(({ id }) => id),
    ...cases,
  ];
  return { ids, version, decisionId: blocked.decision_id };
}

it('lets each role call only its routes, and shows it nothing of another tenant', {
  timeout: 180_000,
}, async () => {
  const server = await startScriptedServer();
  const { ids, version, decisionId } = await fill(server, await server.newKey('admin', 'victim'));
  expect(ids.every(Boolean)).toBe(true);
  const bodies = {
    '/v1/appeals': { decision_id: decisionId },
    '/v1/keys': { tenant_id: 'victim', role: 'admin' },
    '/v1/moderations': { input: 'hello', context: { tenant_id: 'victim' } },
    '/v1/reviews/{id}/decision': { resolution: 'allow', rationale: 'Because.' },
  };
  const { paths } = await server.get('/openapi.json');
  const routes = Object.entries(paths).flatMap(([path, methods]) =>
    Object.entries(methods).map(([method, { 'x-roles': roles }]) => ({
      path,
      method: method.toUpperCase(),
      roles,
    })),
  );
  expect(
    routes
      .filter(({ roles }) => !roles)
      .map(({ path }) => path)
      .sort(),
  ).toEqual(['/healthz', '/readyz']);

  for (const role of [...ROLES, 'nobody']) {
    const key = role === 'nobody' ? 'wrong' : await server.newKey(role, 'spy');
    for (const { path, method, roles } of routes.filter((route) => route.roles)) {
      const isAllowed = roles.includes(role);
      const namesVictim = /\{(id|version)\}/.test(path) || (method === 'POST' && path in bodies);
      for (const id of isAllowed && path.includes('{id}') ? ids : ['x']) {
        const url = path.replace('{id}', id).replace('{version}', version).replace('{suite}', 'labels');
        const { status, body } = await server.call(
          method,
          url,
          method === 'POST' ? bodies[path] : undefined,
          key,
        );
        const asked = `${role} ${method} ${url}`;
        if (!isAllowed) expect(status, asked).toBe(role === 'nobody' ? 401 : 403);
        else if (namesVictim) expect([400, 403, 404, 415], asked).toContain(status);
        for (const secret of [SECRET_WORD, 'victim', ...ids])
          expect(JSON.stringify(body), asked).not.toContain(secret);
      }
    }
  }

  const spy = await server.newKey('admin', 'spy');
  expect((await server.get('/v1/statistics', spy)).decisions).toBe(0);
  const { decision_id: repeat } = await server.moderate(`hate=0.9 ${SECRET_WORD}`, {}, spy);
  expect((await server.get(`/v1/decisions/${repeat}`, spy)).stage).toBe('encoder');
});
