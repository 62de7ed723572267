// How long each console page's data takes with a million decisions stored.
// A thousand real verdicts are recorded a thousand times each, over thirty days, through the real intake.
// Usage: npx tsx bench/console-pages.ts
import { DAY } from '../src/clock.js';
import { createIntake } from '../src/review/intake.js';
import { createRestricted } from '../src/review/restricted.js';
import { startTestServer } from '../test/support/start-test-server.js';
import { printMachine, timed } from './support/measure.js';
import { createMessages } from './support/messages.js';

const BATCH = 1000;
const BATCHES = 1000;
const tenant = 'default';

const server = await startTestServer({
  policy: { review: { sample_allowed: 0.001, sample_blocked: 0.01, appeal_days: 0 } },
});
const { engine, policies, rollups, settings } = server.records;
const parts = { ...server.records, settings: settings.review };
const record = createIntake(parts, createRestricted(parts, { fetch, secret: undefined }));
const policy = policies.live(tenant).resolve({});
const messages = createMessages();
const context = { source: 'user' } as const;

const samples = [];
for (let index = 0; index < BATCH; index++) {
  const { input: text } = messages.chat() as { input: string };
  samples.push({ text, context, verdict: await engine.screener.screen({ tenant, policy, text, context }) });
}
for (let batch = 0; batch < BATCHES; batch++) {
  await Promise.all(samples.map((screened) => record({ tenant, policy }, screened)));
  for (const { verdict } of samples) rollups.count(tenant, verdict, context.source);
  server.skipTime((30 * DAY) / BATCHES);
}
await rollups.flush();

const latest = (await server.call('GET', '/v1/decisions')).body.data[0].id;
const PAGES = [
  ...['hour', 'day', 'week', 'month', 'year'].map((range) => ['GET', `/v1/statistics?range=${range}`]),
  ...['alerts', 'reviews?status=open', 'reviews?kind=appeal', 'policies', 'keys', 'audit/events'].map(
    (path) => ['GET', `/v1/${path}`],
  ),
  ...['', `/${latest}`, '?action=block', '?source=tool', '?cause=spam'].map((query) => [
    'GET',
    `/v1/decisions${query}`,
  ]),
  ['POST', '/v1/reviews/claim'],
  ['POST', '/v1/policies/preview', { policy: 'deadline: {base_ms: 60000}' }],
];
printMachine();
console.log(`${(await server.call('GET', '/v1/statistics?range=year')).body.decisions} decisions`);
for (const [method, path, body] of PAGES) {
  const ms = await timed(async () => {
    const { status } = await server.call(method, path, body);
    if (status >= 300) throw new Error(`${path} answered ${status}.`);
  });
  console.log(`${String(Math.round(ms)).padStart(5)} ms  ${method} ${path}`);
}
await server.close();
