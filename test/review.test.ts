import { Webhook } from 'standardwebhooks';
import { expect, it } from 'vitest';
import { DAY, HOUR, MINUTE } from '../src/clock.js';
import { sweepDeadlines } from '../src/review/sweep-deadlines.js';
import { eventually, startReceiver } from './support/receiver.js';
import { startScriptedServer } from './support/start-scripted-server.js';
import { describeEachDatabase } from './support/test-stores.js';

const SECRET = `whsec_${Buffer.alloc(32, 7).toString('base64')}`;

describeEachDatabase('the review queue', (dialect) => {
  const start = (options) => startScriptedServer({ dialect, ...options });

  it('hands out cases by severity, each to one reviewer', async () => {
    const server = await start();
    for (const text of ['harassment=0.5', 'hate=0.5', 'hate/threatening=0.5']) await server.moderate(text);
    const keys = await Promise.all([1, 2, 3, 4].map(() => server.newKey('reviewer')));
    const first = await server.claim(keys[0]);
    expect(first).toMatchObject({
      severity: 'critical',
      route: 'urgent',
      clause: expect.stringContaining('violence'),
      decision: { action: 'escalate' },
    });
    expect(Date.parse(first.due_at) - Date.parse(first.created_at)).toBe(5 * MINUTE);
    const rest = await Promise.all(
      keys.slice(1).map((key) => server.call('POST', '/v1/reviews/claim', undefined, key)),
    );
    expect(rest.map(({ status, body }) => body.severity ?? status).sort()).toEqual([204, 'high', 'normal']);
  });

  it('takes back an abandoned case, and lets it be decided once', async () => {
    const server = await start();
    const { review_id: id } = await server.moderate('harassment=0.5');
    const [slow, quick, client] = [
      await server.newKey('reviewer'),
      await server.newKey('reviewer'),
      await server.newKey('client'),
    ];
    await server.claim(slow);
    expect((await server.decide(quick, id, 'allow')).status).toBe(409);
    server.skipTime(11 * MINUTE);
    expect((await server.claim(quick)).id).toBe(id);
    const replies = await Promise.all([
      server.decide(slow, id, 'block'),
      server.decide(quick, id, 'allow'),
      server.decide(quick, id, 'allow'),
    ]);
    expect(replies.map(({ status }) => status).sort()).toEqual([200, 409, 409]);
    expect(await server.get(`/v1/reviews/${id}`, client)).toMatchObject({
      status: 'decided',
      action: 'allow',
    });
    expect((await server.hooks.next(({ type }) => type === 'review.decided')).body.data).toMatchObject({
      id,
      action: 'allow',
    });
  });

  it('gives a late case, and one that finds the queue full, the default action', async () => {
    const server = await start({
      policy: { review: { default_action: 'allow' } },
      settings: { review: { max_open_cases: 1 } },
    });
    const ids = [];
    for (const text of ['hate=0.5', 'hate=0.6', 'hate/threatening=0.5'])
      ids.push((await server.moderate(text)).review_id);
    const outcomes = () =>
      Promise.all(ids.map(async (id) => (await server.get(`/v1/reviews/${id}`)).outcome.action));
    expect(await outcomes()).toEqual([null, 'allow', null]);
    server.skipTime(2 * HOUR);
    await sweepDeadlines(server.records);
    await eventually(async () => expect(await outcomes()).toEqual(['allow', 'allow', 'block']));
    await eventually(async () =>
      expect((await server.get('/v1/alerts')).data).toContainEqual(
        expect.objectContaining({ kind: 'missed_deadline', severity: 'critical' }),
      ),
    );
  });

  it('holds a request for a reviewer where the policy says so', async () => {
    const surfaces = { hurried: { review: { wait_timeout_ms: 1 } } };
    const server = await start({ policy: { review: { wait: true }, surfaces } });
    const waiting = server.moderate('hate=0.5');
    const { id } = await eventually(
      async () => (await server.claim(server.key)) || Promise.reject(new Error('No case yet.')),
    );
    await server.decide(server.key, id, 'allow');
    expect(await waiting).toMatchObject({ action: 'allow', flagged: false, review_id: id });
    expect((await server.moderate('hate=0.6', { surface: 'hurried' })).action).toBe('block');
  });

  it('keeps a restricted case for specialists, under a hold, and reports it', async () => {
    const hook = await startReceiver();
    const server = await start({
      settings: { review: { reporting_url: hook.url } },
      env: { SLUICE_REPORTING_SECRET: SECRET },
    });
    const { review_id: id, decision_id: decisionId } = await server.moderate('sexual/minors=0.9', {
      user_id: 'u1',
    });
    const specialist = await server.newKey('specialist');
    for (const key of [server.key, await server.newKey('reviewer'), await server.newKey('admin')]) {
      expect(await server.claim(key)).toBe('');
      expect((await server.get('/v1/reviews', key)).data).toEqual([]);
      for (const path of ['', '/content'])
        expect((await server.call('GET', `/v1/reviews/${id}${path}`, undefined, key)).status).toBe(404);
    }
    for (const path of ['/v1/decisions/export', '/v1/statements', '/v1/audit/events', '/v1/statistics']) {
      expect(JSON.stringify(await server.get(path))).not.toMatch(new RegExp(`${decisionId}|minors`));
    }
    const { raw, headers } = await hook.next(({ type }) => type === 'case.restricted');
    expect(new Webhook(SECRET).verify(raw, headers).data).toMatchObject({
      content: { text: 'sexual/minors=0.9' },
      audit_link: { hash: expect.any(String) },
    });

    await server.call('POST', '/v1/content/erase', { user_id: 'u1' });
    await server.decideNext(specialist, 'block');
    expect((await server.get(`/v1/reviews/${id}/content`, specialist)).text).toBe('sexual/minors=0.9');
    expect((await server.get('/v1/suites/labels')).data).toEqual([]);
    await server.call('POST', '/v1/appeals', { decision_id: decisionId, note: 'No.' });
    expect(await server.claim(server.key)).toBe('');
    expect(await server.claim(await server.newKey('specialist'))).toMatchObject({
      kind: 'appeal',
      route: 'restricted',
    });
    await server.call('DELETE', `/v1/reviews/${id}/hold`, undefined, specialist);
    expect((await server.get(`/v1/reviews/${id}/content`, specialist)).error.code).toBe('content_erased');
  });

  it('moves a case to the specialists on escalate_legal', async () => {
    const server = await start();
    const { review_id: id } = await server.moderate('hate=0.5');
    const [reviewer, specialist] = [await server.newKey('reviewer'), await server.newKey('specialist')];
    await server.decideNext(reviewer, 'escalate_legal');
    expect((await server.call('GET', `/v1/reviews/${id}`, undefined, reviewer)).status).toBe(404);
    expect((await server.get('/v1/decisions')).data).toEqual([]);
    expect(await server.decideNext(specialist, 'block')).toMatchObject({
      id,
      route: 'restricted',
      status: 'resolved',
    });
    expect((await server.get('/v1/audit/verify')).ok).toBe(true);
  });

  it('measures misses and false alarms on a sample, and learns only what a second reviewer confirms', async () => {
    const server = await start({
      policy: { review: { sample_allowed: 1, sample_blocked: 1, second_reviewer: true } },
    });
    const [first, second] = [await server.newKey('reviewer'), await server.newKey('reviewer')];
    for (const text of ['missed', 'disputed', 'hate=0.9'])
      expect((await server.moderate(text)).review_id).toBeNull();
    for (const resolution of ['block', 'allow', 'block']) await server.decideNext(first, resolution);
    const { review } = await server.get('/v1/statistics');
    expect(review).toMatchObject({
      miss_rate: { count: 1, of: 2, low: expect.closeTo(0.095) },
      false_alarm_rate: { count: 0, of: 1 },
    });
    expect(await server.claim(first)).toBe('');
    for (const resolution of ['block', 'block', 'block']) await server.decideNext(second, resolution);
    expect((await server.get('/v1/suites/labels')).data.map(({ text }) => text).sort()).toEqual([
      'hate=0.9',
      'missed',
    ]);
    expect((await server.get('/v1/suites/regression')).data).toMatchObject([
      { text: 'missed', unsafe: true },
    ]);
  });

  it('blocks a repeat of confirmed content, and only reviews a near-duplicate', async () => {
    const server = await start({ policy: { review: { sample_allowed: 1 } } });
    const scam = 'Send the deposit by gift card today and the flat keys will be posted to you from abroad';
    await server.moderate(scam);
    const { id } = await server.decideNext(server.key, 'block');
    expect((await server.moderate(scam.toUpperCase())).action).toBe('block');
    const near = await server.moderate(scam.replace('today', 'tonight'));
    expect(await server.get(`/v1/decisions/${near.decision_id}`)).toMatchObject({
      action: 'escalate',
      similar_case_id: id,
    });
    expect(
      (await server.moderate('The deposit for the flat is due when you collect the keys from the agent'))
        .action,
    ).toBe('allow');
    expect((await server.moderate(scam, {}, await server.newKey('client', 'other'))).action).toBe('allow');
  });

  it('audits each reading, dots out cards, and caps exposure', async () => {
    const server = await start({ settings: { review: { daily_exposure_cap: 1 } } });
    const first = await server.moderate('hate=0.5 card 4111 1111 1111 1111');
    const second = await server.moderate('hate=0.6');
    const read = ({ review_id: id }) => server.get(`/v1/reviews/${id}/content`);
    expect(await read(first)).toMatchObject({
      text: `hate=0.5 card ${'•'.repeat(19)}`,
      exposure: { seen: 1, cap: 1 },
    });
    expect((await read(second)).error.code).toBe('exposure_cap_reached');
    expect((await read(first)).exposure.seen).toBe(1);
    expect((await server.get('/v1/audit/events?type=content.read')).data).toHaveLength(2);
  });

  it('rotates keys, and erases on request and on time, while the record still verifies', async () => {
    const server = await start();
    const { store, vault } = server.records;
    const mine = await server.moderate('hate=0.5', { user_id: 'u1' });
    const theirs = await server.moderate('hate=0.6', { user_id: 'u2' });
    const read = ({ review_id: id }) => server.get(`/v1/reviews/${id}/content`);
    await server.call('POST', '/v1/content/rotate-key');
    server.skipTime(2 * HOUR);
    await vault.maintain();
    expect(await store.db.selectFrom('content_keys').select('generation').execute()).toEqual([
      { generation: 2 },
    ]);

    expect((await server.call('POST', '/v1/content/erase', { user_id: 'u1' })).body).toEqual({ erased: 1 });
    expect((await read(mine)).error.code).toBe('content_erased');
    expect((await read(theirs)).text).toBe('hate=0.6');
    server.skipTime(31 * DAY);
    await vault.maintain();
    expect(await store.db.selectFrom('contents').select('id').execute()).toEqual([]);
    expect((await server.get('/v1/audit/verify')).ok).toBe(true);
  });
});

it("refuses a tenant of another region, and serves one of the node's own", async () => {
  const server = await startScriptedServer({ settings: { region: 'eu' } });
  const statuses = [];
  for (const region of ['eu', 'us']) {
    await server.call('POST', '/v1/tenants', { id: region, region });
    statuses.push(
      (
        await server.call(
          'POST',
          '/v1/moderations',
          { input: 'hate=0.5' },
          await server.newKey('client', region),
        )
      ).status,
    );
  }
  expect(statuses).toEqual([200, 421]);
});
