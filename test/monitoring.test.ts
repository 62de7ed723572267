import { execFileSync, spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { Webhook } from 'standardwebhooks';
import { expect, it } from 'vitest';
import { HOUR, MINUTE, WEEK } from '../src/clock.js';
import { checkTraffic, checkTrends } from '../src/monitoring/watch.js';
import { startReceiver } from './support/receiver.js';
import { failing } from './support/stand-in-detectors.js';
import { startScriptedServer } from './support/start-scripted-server.js';
import { describeEachDatabase } from './support/test-stores.js';

const SECRET = `whsec_${Buffer.alloc(32, 7).toString('base64')}`;
const RULES = 'deploy/monitoring/alert-rules.yaml';
const hasPromtool = !spawnSync('promtool', ['--version']).error;

const send = (server, text, count, context) =>
  server.call('POST', '/v1/moderations', { input: Array(count).fill(text), context });
const watching = ({ records }) => ({ ...records, settings: records.settings.monitoring });

describeEachDatabase('monitoring', (dialect) => {
  it('counts traffic, alerts on a spike with its cause and on drift, and reports the week', async () => {
    const server = await startScriptedServer({ dialect });
    await send(server, 'hate=0.01', 300);
    expect((await server.call('POST', '/v1/drift/baseline')).body.scores).toBe(0);
    server.skipTime(20 * MINUTE);
    await send(server, 'hate=0.9', 100, { source: 'tool' });
    const statistics = await server.get('/v1/statistics?range=hour');
    expect(statistics).toMatchObject({
      decisions: 400,
      actions: { allow: 300, block: 100 },
      causes: { hate: 100 },
    });
    expect(statistics.series.reduce((sum, { actions }) => sum + (actions.block ?? 0), 0)).toBe(100);

    await checkTraffic(watching(server));
    const { body: spike } = await server.hooks.next(({ data }) => data.kind === 'block_rate_spike');
    expect(spike.data.details.breakdown).toMatchObject([{ source: 'tool', category: 'hate', count: 100 }]);
    server.skipTime(HOUR);
    await checkTrends(watching(server));
    expect((await server.hooks.next(({ data }) => data.kind === 'drift')).body.data.summary).toContain(
      'scores',
    );
    server.skipTime(WEEK - HOUR - 20 * MINUTE);
    await checkTrends(watching(server));
    expect((await server.hooks.next(({ type }) => type === 'report.weekly')).body.data.actions.allow).toBe(
      300,
    );
  });
});

it('tells the operator of a degraded detector once, by webhook and by PagerDuty', async () => {
  const operator = await startReceiver();
  const server = await startScriptedServer({
    detectors: [failing()],
    settings: {
      monitoring: { alert_url: `${operator.url}/alerts`, pagerduty_url: `${operator.url}/v2/enqueue` },
    },
    env: { SLUICE_ALERT_SECRET: SECRET, SLUICE_PAGERDUTY_KEY: 'r'.repeat(32) },
  });
  await send(server, 'hello', 3);
  const { raw, headers } = await operator.next(({ type }) => type === 'alert.raised');
  expect(new Webhook(SECRET).verify(raw, headers).data.kind).toBe('detector_degraded');
  expect((await operator.next(({ routing_key: key }) => key)).body).toMatchObject({
    event_action: 'trigger',
    dedup_key: 'sluice/detector_degraded/failing',
    payload: { severity: 'error', source: 'sluice' },
  });
  expect(operator.received).toHaveLength(2);
});

it.skipIf(!hasPromtool)(
  'has metrics and rules that promtool accepts, and a dashboard over them (needs promtool)',
  async () => {
    const server = await startScriptedServer({ detectors: [failing()] });
    await server.moderate('hate=0.5');
    await server.call('POST', '/v1/moderations', {});
    const metrics = await server.get('/metrics');
    execFileSync('promtool', ['check', 'metrics'], { input: metrics });
    execFileSync('promtool', ['check', 'rules', RULES]);
    expect(metrics).toContain('sluice_request_errors_total{code="invalid_request"} 1');
    const used = [RULES, 'deploy/monitoring/grafana-dashboard.json'].flatMap((file) =>
      readFileSync(file, 'utf8').match(/sluice_\w+/g),
    );
    for (const name of used) expect(metrics).toContain(name);
  },
);
