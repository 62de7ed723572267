import { execFileSync, spawn, spawnSync } from 'node:child_process';
import { chmodSync, existsSync, readdirSync } from 'node:fs';
import { describe, expect, it, onTestFinished } from 'vitest';
import { eventually } from '../support/receiver.js';
import { scratch } from '../support/scratch.js';
import { createTestDatabase, POSTGRES_URL } from '../support/test-stores.js';
import { freePort, keepBusy, startReplica } from './rig.js';

const POSTGRES_HOME = '/usr/lib/postgresql';
const postgresBin = existsSync(POSTGRES_HOME)
  ? readdirSync(POSTGRES_HOME)
      .map((version) => `${POSTGRES_HOME}/${version}/bin`)
      .findLast((bin) => existsSync(`${bin}/initdb`))
  : undefined;
const has = (program) => !spawnSync(program, ['--version']).error;

/** A cluster of the test's own, since it is going to be stopped. */
async function startPostgres() {
  const { folder } = scratch();
  const port = await freePort();
  chmodSync(folder, 0o777);
  // PostgreSQL refuses to run as root.
  const [runner, ...prefix] = process.getuid() === 0 ? ['runuser', '-u', 'postgres', '--'] : ['env'];
  const run = (program, ...args) =>
    execFileSync(runner, [...prefix, `${postgresBin}/${program}`, '-D', 'cluster', ...args], {
      cwd: folder,
      stdio: 'ignore',
    });
  const start = () => run('pg_ctl', '-w', '-l', 'log', '-o', `-p ${port} -h 127.0.0.1 -k ''`, 'start');
  const crash = () => run('pg_ctl', '-m', 'immediate', 'stop');
  run('initdb', '-U', 'sluice', '-A', 'trust', '-E', 'UTF8', '--no-sync');
  start();
  onTestFinished(crash);
  return { url: `postgres://sluice@127.0.0.1:${port}/postgres`, start, crash };
}

describe('faults in the store', { timeout: 180_000 }, () => {
  it('kill -9 of the embedded server under load loses nothing that a client saw', async () => {
    const data = scratch().file('data');
    const first = await startReplica({ data });
    const load = keepBusy([first]);
    await load.answersMore(100);
    await first.stop('SIGKILL');
    await load.expectAllRecorded(await startReplica({ data }));
  });

  it.skipIf(!POSTGRES_URL)(
    'two replicas start together, share keys and cases, and one is killed (needs SLUICE_TEST_POSTGRES_URL)',
    async () => {
      const { database } = await createTestDatabase('postgres');
      const replicas = await Promise.all(
        [1, 2].map(() => startReplica({ database, policy: { blocked_terms_action: 'escalate' } })),
      );
      const [doomed, survivor] = replicas;
      const { body: made } = await doomed.call('POST', '/v1/keys', { role: 'reviewer' });
      await eventually(async () =>
        expect((await survivor.call('GET', '/v1/me', undefined, made.key)).status).toBe(200),
      );

      await doomed.moderate(Array.from({ length: 12 }, (_, index) => `marmalade ${index}`));
      const claims = await Promise.all(
        Array.from({ length: 12 }, (_, index) => replicas[index % 2].call('POST', '/v1/reviews/claim')),
      );
      expect(new Set(claims.map(({ body }) => body.id)).size).toBe(12);
      for (const { body } of claims) {
        const replies = await Promise.all(
          replicas.map(({ call }) =>
            call('POST', `/v1/reviews/${body.id}/decision`, { resolution: 'allow', rationale: 'Jam.' }),
          ),
        );
        expect(replies.map(({ status }) => status).sort()).toEqual([200, 409]);
      }

      const load = keepBusy(replicas);
      await load.answersMore();
      const { body: pending } = await doomed.call('POST', '/v1/moderations', {
        input: 'More marmalade, please. '.repeat(400),
        mode: 'async',
      });
      await doomed.stop('SIGKILL');
      await load.answersMore();
      await load.expectAllRecorded(survivor);
      await eventually(async () =>
        expect((await survivor.call('GET', `/v1/moderations/${pending.id}`)).body.flagged).toBe(true),
      );
    },
  );

  it.skipIf(!postgresBin)("PostgreSQL crashes and comes back (needs Debian's postgresql)", async () => {
    const postgres = await startPostgres();
    const replica = await startReplica({ database: postgres.url });
    const load = keepBusy([replica]);
    await load.answersMore();
    postgres.crash();
    expect((await replica.moderate('hello')).body.error.code).toBe('audit_failed');
    expect((await replica.call('GET', '/readyz')).status).toBe(503);
    postgres.start();
    await load.answersMore();
    await load.expectAllRecorded(replica);
    expect([...load.statuses].sort()).toEqual([200, 503]);
    expect(replica.printed()).toContain('audit_failure');
  });

  it.skipIf(!has('redis-server'))('Redis goes away, and no request fails (needs redis-server)', async () => {
    const port = await freePort();
    const redis = spawn('redis-server', ['--bind', '127.0.0.1', '--port', String(port), '--save', '']);
    onTestFinished(() => void redis.kill('SIGKILL'));
    const replica = await startReplica({
      redis: `redis://127.0.0.1:${port}`,
      first_stage: { enabled: false },
    });
    const load = keepBusy([replica]);
    await eventually(() =>
      expect(Number(execFileSync('redis-cli', ['-p', String(port), 'dbsize']))).toBeGreaterThan(5),
    );
    redis.kill('SIGKILL');
    await load.answersMore();
    await load.expectAllRecorded(replica);
    expect([...load.statuses]).toEqual([200]);
  });

  it.skipIf(!has('prlimit'))('the disk takes no more, and then does again (needs prlimit)', async () => {
    const replica = await startReplica();
    const limitFiles = (bytes) =>
      execFileSync('prlimit', ['--pid', String(replica.pid), `--fsize=${bytes}:`]);
    const load = keepBusy([replica]);
    await load.answersMore();
    limitFiles(0);
    await eventually(async () =>
      expect((await replica.moderate('hello')).body.error?.code).toBe('audit_failed'),
    );
    limitFiles('unlimited');
    await load.answersMore();
    await load.expectAllRecorded(replica);
  });
});
