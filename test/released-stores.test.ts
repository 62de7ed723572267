import { cpSync, readdirSync, readFileSync } from 'node:fs';
import { expect, it, onTestFinished } from 'vitest';
import { scratch } from './support/scratch.js';
import { spelledScores } from './support/stand-in-detectors.js';
import { startTestServer } from './support/start-test-server.js';

const FIXTURES = 'test/fixtures/stores';

// Each folder was written by a release. replies.json holds what that release answered about it, and when.
it.each(readdirSync(FIXTURES))('opens the store of release %s, whole', async (release) => {
  const { folder } = scratch();
  cpSync(`${FIXTURES}/${release}`, folder, { recursive: true });
  const { at, keys, replies, screenings } = JSON.parse(readFileSync(`${folder}/replies.json`, 'utf8'));
  const server = await startTestServer({
    settings: { data: folder, first_stage: { enabled: false } },
    detectors: [spelledScores({ name: 'classifier' })],
    startAt: Date.parse(at),
  });
  onTestFinished(server.close);

  for (const { role, path, body } of replies) {
    expect((await server.call('GET', path, undefined, keys[role])).body, path).toMatchObject(body);
  }
  for (const { text, action } of screenings)
    expect((await server.moderate(text, {}, keys.client)).action).toBe(action);
  expect((await server.call('GET', '/v1/audit/verify', undefined, keys.admin)).body.problems).toEqual([]);
});
