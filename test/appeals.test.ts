import { expect, it } from 'vitest';
import { startScriptedServer } from './support/start-scripted-server.js';
import { describeEachDatabase } from './support/test-stores.js';

describeEachDatabase('appeals', (dialect) => {
  const appeal = (server, { decision_id }) =>
    server.call('POST', '/v1/appeals', { decision_id, note: 'It was a quotation.' });

  it('go to someone else, and an overturn clears the fingerprint and the cache and leaves a hard negative', async () => {
    const server = await startScriptedServer({ dialect });
    const [first, second] = [await server.newKey('reviewer'), await server.newKey('reviewer')];
    const result = await server.moderate('hate=0.5');
    await server.decideNext(first, 'block');
    expect((await server.moderate('hate=0.5')).action).toBe('block');

    const { body: filed } = await appeal(server, result);
    expect(filed).toMatchObject({
      status: 'pending',
      rejudged: { version_changed: false, policy_version: expect.stringMatching(/^default-/) },
    });
    expect((await appeal(server, result)).body.id).toBe(filed.id);
    expect(await server.claim(first)).toBe('');
    expect((await server.get(`/v1/reviews/${filed.id}/content`, second)).note).toBe('It was a quotation.');
    await server.decideNext(second, 'allow');

    expect((await server.get(`/v1/appeals/${filed.id}`)).status).toBe('overturned');
    expect((await server.hooks.next(({ type }) => type === 'appeal.decided')).body.data.status).toBe(
      'overturned',
    );
    const again = await server.moderate('hate=0.5');
    expect(await server.get(`/v1/decisions/${again.decision_id}`)).toMatchObject({
      action: 'escalate',
      stage: 'encoder',
    });
    expect((await server.get('/v1/suites/regression')).data).toMatchObject([
      { text: 'hate=0.5', unsafe: false },
    ]);
  });

  it('lift the block that a reviewer put on sampled content, even after it is erased', async () => {
    const server = await startScriptedServer({ dialect, policy: { review: { sample_allowed: 1 } } });
    const result = await server.moderate('an honest mistake', { user_id: 'u1' });
    await server.decideNext(server.key, 'block');
    expect((await server.moderate('an honest mistake')).action).toBe('block');
    // What reviewers said must not flatter the policy's own recall.
    expect((await server.call('POST', '/v1/evaluations')).body.sets.labels.overall.recall).toMatchObject({
      count: 0,
      of: 1,
    });
    await server.call('POST', '/v1/content/erase', { user_id: 'u1' });
    await appeal(server, result);
    await server.decideNext(await server.newKey('reviewer'), 'allow');
    expect((await server.moderate('an honest mistake')).action).toBe('allow');
  });

  it('are won at once when the first review allows the content', async () => {
    const server = await startScriptedServer({ dialect });
    const { body: filed } = await appeal(server, await server.moderate('hate=0.5'));
    await server.decideNext(server.key, 'allow');
    expect((await server.get(`/v1/appeals/${filed.id}`)).status).toBe('overturned');
  });

  it('are refused for allowed content, and for no decision', async () => {
    const server = await startScriptedServer({ dialect });
    expect((await appeal(server, await server.moderate('fine'))).status).toBe(409);
    expect((await appeal(server, { decision_id: 'nothing' })).status).toBe(404);
  });

  it('leave standing restrictions to be exported as statements of reasons, a hundred a page', async () => {
    const server = await startScriptedServer({ dialect });
    const input = [...Array(103).fill('hate=0.9'), 'self-harm=1', 'hate=0.5', 'fine'];
    const { body } = await server.call('POST', '/v1/moderations', {
      input,
      context: { market: 'de', user_id: 'u1' },
    });
    await appeal(server, body.results[0]);
    await server.decide(server.key, (await server.claim(server.key, { kind: 'appeal' })).id, 'allow');

    const page = await server.get('/v1/statements');
    const rest = await server.get(`/v1/statements?cursor=${page.next_cursor}`);
    const statements = [...page.statements, ...rest.statements];
    expect(statements.map(({ puid }) => puid).sort()).toEqual(
      body.results
        .slice(1, 104)
        .map(({ decision_id: id }) => id)
        .sort(),
    );
    expect(statements.at(-1)).toMatchObject({
      category: 'STATEMENT_CATEGORY_ILLEGAL_OR_HARMFUL_SPEECH',
      incompatible_content_explanation: expect.stringContaining('demeans'),
      territorial_scope: ['DE'],
      content_type: ['CONTENT_TYPE_TEXT'],
      automated_decision: 'AUTOMATED_DECISION_FULLY',
    });
  });
});
