import { onTestFinished } from 'vitest';
import { startReceiver } from './receiver.js';
import { spelledScores } from './stand-in-detectors.js';
import { startTestServer } from './start-test-server.js';
import { createTestDatabase } from './test-stores.js';

const BAND = { review_threshold: 0.4, block_threshold: 0.8 };
/** No stricter than any preset, so that a tenant's draft is within bounds. */
const SEVERE_BAND = { review_threshold: 0.5, block_threshold: 0.8 };
const CATEGORIES = {
  hate: BAND,
  harassment: BAND,
  'sexual/minors': SEVERE_BAND,
  'hate/threatening': SEVERE_BAND,
};

/**
 * A server for the current test, whose classifier reads scores from the text (`hate=0.5` is uncertain, and
 * `hate=0.9` blocks), and whose webhooks go to `hooks`.
 */
export async function startScriptedServer({
  dialect = 'sqlite',
  policy = {},
  settings = {},
  detectors = [],
  env,
} = {}) {
  const { database } = await createTestDatabase(dialect);
  const hooks = await startReceiver();
  const server = await startTestServer({
    env,
    policy: { categories: CATEGORIES, ...policy },
    settings: {
      database,
      first_stage: { enabled: false },
      webhooks: { allowed_hosts: ['127.0.0.1'] },
      ...settings,
    },
    detectors: [spelledScores({ name: 'classifier' }), ...detectors],
  });
  onTestFinished(server.close);
  const { body: endpoint } = await server.call('POST', '/v1/webhooks', { url: hooks.url });

  const claim = async (key, wanted) => (await server.call('POST', '/v1/reviews/claim', wanted, key)).body;
  const decide = (key, id, resolution) =>
    server.call('POST', `/v1/reviews/${id}/decision`, { resolution, rationale: 'Because.' }, key);
  return {
    ...server,
    hooks,
    endpoint,
    claim,
    decide,
    get: async (path, key) => (await server.call('GET', path, undefined, key)).body,
    decideNext: async (key, resolution) => (await decide(key, (await claim(key)).id, resolution)).body,
  };
}
