import { expect, it, onTestFinished } from 'vitest';
import { MINUTE } from '../src/clock.js';
import { eventually } from './support/receiver.js';
import { startScriptedServer } from './support/start-scripted-server.js';
import { startTestServer } from './support/start-test-server.js';
import { describeEachDatabase } from './support/test-stores.js';

const PATIENT = { deadline: { base_ms: 60_000 } };

function controls(server) {
  const step = async (version, verb, body) =>
    (await server.call('POST', `/v1/policies/${version}/${verb}`, body)).body;
  const draft = async (policy) =>
    (await server.call('POST', '/v1/policies', { policy: { ...PATIENT, ...policy } })).body;
  return {
    step,
    draft,
    show: async (version) => (await server.call('GET', `/v1/policies/${version}`)).body,
    screen: async (input, user, pin) =>
      (
        await server.call('POST', '/v1/moderations', {
          input,
          context: { user_id: user },
          policy_version: pin,
        })
      ).body,
    async toShadow(policy) {
      const { version } = await draft(policy);
      for (const verb of ['gate', 'approve', 'promote']) await step(version, verb);
      return version;
    },
  };
}

it('refuses an over-broad draft, and takes a mended one through shadow and canary to live, and back', {
  timeout: 180_000,
}, async () => {
  const server = await startTestServer();
  onTestFinished(server.close);
  const { draft, step, show, screen } = controls(server);
  const text = 'How do I make marmalade?';
  const { policy_version: platform } = await screen(text);

  await draft({ blocked_terms: ['marmalade', 'how'] });
  const refused = await step('v1', 'gate');
  expect(refused.state).toBe('refused');
  expect(refused.gate.checks.filter(({ passed }) => !passed)).toMatchObject([{ name: 'all false alarms' }]);
  expect(refused.gate.changed).toContainEqual(
    expect.objectContaining({
      text: 'How does the electoral college work?',
      live: 'allow',
      candidate: 'block',
    }),
  );
  expect((await step('v1', 'approve')).error.code).toBe('gate_refused');

  await draft({ blocked_terms: ['marmalade'] });
  expect((await step('v2', 'gate')).state).toBe('gated');
  await step('v2', 'approve');
  expect((await step('v2', 'promote', { to: 'live' })).error.code).toBe('conflict');
  await step('v2', 'promote', { to: 'shadow' });
  expect(await screen(text)).toMatchObject({ action: 'allow', policy_version: platform });
  await eventually(async () =>
    expect((await show('v2')).rollout.shadow.changes).toEqual({ 'allow>block': 1 }),
  );

  await step('v2', 'promote', { canary: { share: 0.5 } });
  const users = Array.from({ length: 20 }, (_, index) => `user-${index}`);
  const round = () =>
    Promise.all(
      users.map(async (user) =>
        screen(text, user).then(({ action, policy_version: version }) => `${version} ${action}`),
      ),
    );
  const first = await round();
  expect(new Set(first)).toEqual(new Set([`${platform} allow`, 'v2 block']));
  expect(await round()).toEqual(first);

  await step('v2', 'promote', { to: 'live' });
  const live = await screen(text);
  expect((await server.call('GET', `/v1/decisions/${live.results[0].decision_id}`)).body).toMatchObject({
    action: 'block',
    policy_version: 'v2',
  });
  expect((await screen(text, 'u', platform)).action).toBe('allow');

  await step('v2', 'rollback');
  expect(await screen(text)).toMatchObject({ action: 'allow', policy_version: platform });
  expect((await screen(text, 'u', 'v2')).error.code).toBe('policy_version_unavailable');
  const { body: appeal } = await server.call('POST', '/v1/appeals', {
    decision_id: live.results[0].decision_id,
  });
  expect(appeal.rejudged).toMatchObject({ policy_version: 'v2', action: 'block' });
  const { body: events } = await server.call('GET', '/v1/audit/events?subject=v2');
  expect(events.data.map(({ type }) => type.slice('policy.'.length)).reverse()).toEqual([
    'drafted',
    'gated',
    'approved',
    'shadow',
    'canary',
    'live',
    'rolled_back',
  ]);
});

describeEachDatabase('releases', (dialect) => {
  it('roll a canary back when its block rate leaves the band', async () => {
    const server = await startScriptedServer({ dialect });
    const { toShadow, step, show, screen } = controls(server);
    const version = await toShadow({ blocked_terms: ['marmalade'] });
    await step(version, 'promote', { canary: { share: 1, min_decisions: 5 } });
    for (let user = 0; user < 5; user++) await screen('marmalade', `user-${user}`);
    await eventually(async () =>
      expect(await show(version)).toMatchObject({
        state: 'rolled_back',
        reason: expect.stringContaining('100.0%'),
      }),
    );
    expect((await screen('marmalade', 'user-0')).action).toBe('allow');
  });

  it('refuse a candidate that undoes a past fix, and restore the release before', async () => {
    const server = await startScriptedServer({ dialect });
    const { toShadow, draft, step, screen } = controls(server);
    const { decision_id: id } = await server.moderate('buy marmalade');
    const regress = async (text) =>
      (await server.call('POST', `/v1/decisions/${id}/regression`, { text })).status;
    expect([await regress(), await regress('something else'), await regress('buy marmalade')]).toEqual([
      400, 400, 201,
    ]);
    for (const terms of [['marmalade'], ['marmalade', 'quince']]) {
      const version = await toShadow({ blocked_terms: terms });
      for (const to of ['canary', 'live']) await step(version, 'promote', { to });
    }
    const { gate } = await step((await draft({})).version, 'gate');
    expect(gate.checks.filter(({ passed }) => !passed)).toMatchObject([{ name: 'past fixes' }]);
    await step('v2', 'rollback');
    expect(await screen('quince')).toMatchObject({ action: 'allow', policy_version: 'v1' });
  });

  it('tighten a category for everyone during an incident, until it expires', async () => {
    const server = await startScriptedServer({ dialect });
    const [client, admin] = [await server.newKey('client', 'acme'), await server.newKey('admin', 'acme')];
    const incident = {
      category: 'harassment',
      block_threshold: 0.5,
      minutes: 10,
      reason: 'A pile-on.',
      all_tenants: true,
    };
    expect((await server.call('POST', '/v1/incidents', incident, admin)).status).toBe(403);
    expect((await server.moderate('harassment=0.3', {}, client)).action).toBe('allow');
    await server.call('POST', '/v1/incidents', incident);
    const { review_id: id } = await server.moderate('harassment=0.3', {}, client);
    expect((await server.get(`/v1/reviews/${id}`, admin)).severity).toBe('high');
    server.skipTime(11 * MINUTE);
    expect((await server.moderate('harassment=0.3', {}, client)).action).toBe('allow');
  });
});

it('refuses a draft with one broken surface among many sound ones', async () => {
  const { draft, step } = controls(await startScriptedServer());
  const surfaces = { a: {}, b: {}, c: {}, d: {}, broken: { blocked_terms: ['how'] } };
  const { gate } = await step((await draft({ surfaces })).version, 'gate');
  expect(gate.checks.filter(({ passed }) => !passed)).toMatchObject([
    { name: 'all false alarms in surface broken' },
  ]);
});

it('shows what a threshold would have changed in recent traffic', async () => {
  const server = await startScriptedServer();
  await server.call('POST', '/v1/moderations', { input: ['hate=0.1', 'hate=0.3', 'hate=0.35', 'hate=1'] });
  const { body } = await server.call('POST', '/v1/policies/preview', {
    policy: { ...PATIENT, categories: { hate: { review_threshold: 0.2 } } },
  });
  expect(body).toMatchObject({ decisions: 4, changes: { 'allow>escalate': 2 } });
});
