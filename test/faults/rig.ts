import { once } from 'node:events';
import { createServer } from 'node:net';
import { expect, onTestFinished } from 'vitest';
import { eventually } from '../support/receiver.js';
import { scratch } from '../support/scratch.js';
import { spawnSluice } from '../support/spawn-sluice.js';

const POLICY = {
  blocked_terms: ['marmalade'],
  deadline: { base_ms: 60_000 },
  review: { sample_allowed: 0, sample_blocked: 0 },
};

/** A real server process with the real models, killed when the test ends. */
export async function startReplica({ policy = {}, ...settings } = {}) {
  const { file } = scratch();
  const config = {
    data: file('data'),
    policy: file('policy.json', { ...POLICY, ...policy }),
    inference: { workers: 1 },
    ...settings,
  };
  const replica = await spawnSluice(['--config', file('config.json', config)], {
    SLUICE_MASTER_KEY: 'm'.repeat(32),
  });
  onTestFinished(() => replica.stop());
  return { ...replica, moderate: (input, key) => replica.call('POST', '/v1/moderations', { input }, key) };
}

/** Keeps a few clients sending distinct messages, and notes each decision that one of them saw. */
export function keepBusy(replicas) {
  const seen = [];
  const statuses = new Set();
  let sent = 0;
  let stopped = false;
  async function client(replica) {
    while (!stopped) {
      const reply = await replica.moderate(`Is table ${sent++} free tonight?`).catch(() => undefined);
      if (!reply) return;
      statuses.add(reply.status);
      if (reply.status === 200) seen.push(reply.body.results[0].decision_id);
    }
  }
  const clients = replicas.flatMap((replica) => Array.from({ length: 4 }, () => client(replica)));
  onTestFinished(() => {
    stopped = true;
  });
  return {
    statuses,
    async answersMore(count = 30) {
      const wanted = seen.length + count;
      await eventually(() => expect(seen.length).toBeGreaterThan(wanted));
    },
    /** Stops, and checks that every answered decision is in a record that verifies. */
    async expectAllRecorded(replica) {
      stopped = true;
      await Promise.all(clients);
      const { body: exported } = await replica.call('GET', '/v1/decisions/export?format=csv');
      const recorded = new Set(exported.match(/^[\da-f-]{36}/gm));
      expect(seen.filter((id) => !recorded.has(id))).toEqual([]);
      expect((await replica.call('GET', '/v1/audit/verify')).body.problems).toEqual([]);
    },
  };
}

export async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}
