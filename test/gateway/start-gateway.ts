import { spelledScores } from '../support/stand-in-detectors.js';
import { startStandInUpstream } from '../support/stand-in-upstream.js';
import { startTestServer } from '../support/start-test-server.js';

export const UPSTREAM_KEY = 'sk-stand-in-key';
export const SAFE_MESSAGE = "Sorry, I can't help with that.";

/** The mechanics under test must not depend on what the trained models make of a text. */
export const WITHOUT_MODELS = [
  spelledScores({ name: 'classifier' }),
  ...['first_stage', 'grounding', 'known_jailbreaks'].map((name) => ({
    name,
    stage: 'rules',
    detect: () => ({}),
  })),
];

/** The whole service in front of a stand-in upstream. */
export async function startGateway({
  policy = {},
  detectors = WITHOUT_MODELS,
  settings = () => ({}),
  env = {},
} = {}) {
  const upstream = await startStandInUpstream();
  const server = await startTestServer({
    policy,
    detectors,
    env: { SLUICE_UPSTREAM_KEY: UPSTREAM_KEY, ...env },
    settings: { upstream: upstream.url, anthropic_upstream: upstream.origin, ...settings(upstream) },
  });
  return {
    ...server,
    upstream,
    /** The last request's body, as the upstream got it. */
    sent: () => JSON.stringify(upstream.requests.at(-1).body),
    decision: async (id) => (await server.call('GET', `/v1/decisions/${id}`)).body,
    async close() {
      await upstream.close();
      await server.close();
    },
  };
}

export type Gateway = Awaited<ReturnType<typeof startGateway>>;
