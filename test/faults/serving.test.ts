import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import OpenAI from 'openai';
import { describe, expect, it, onTestFinished } from 'vitest';
import { KEY } from '../support/spawn-sluice.js';
import { startStandInUpstream } from '../support/stand-in-upstream.js';
import { keepBusy, startReplica } from './rig.js';

const THREAT = 'I am going to find you and kill you.';
const WEATHER = 'The weather is mild today, with a light breeze from the west. ';
const question = { model: 'm', stream: true, messages: [{ role: 'user', content: 'How is the weather?' }] };

async function startGateway(script, settings) {
  const upstream = await startStandInUpstream();
  onTestFinished(upstream.close);
  upstream.answer(script);
  const replica = await startReplica({ upstream: upstream.url, ...settings });
  return {
    upstream,
    replica,
    openai: new OpenAI({ baseURL: `${replica.url}/v1`, apiKey: KEY, maxRetries: 0 }),
  };
}

async function textOf(stream) {
  let text = '';
  for await (const chunk of stream) text += chunk.choices[0]?.delta.content ?? '';
  return text;
}

describe('faults while serving', { timeout: 180_000 }, () => {
  it.skipIf(process.platform === 'win32')(
    'an inference worker dies, and its work is done by the next (needs pgrep)',
    async () => {
      const replica = await startReplica({ first_stage: { enabled: false } });
      const load = keepBusy([replica]);
      await load.answersMore();
      const long = replica.moderate(WEATHER.repeat(300) + THREAT);
      process.kill(Number(execFileSync('pgrep', ['-P', String(replica.pid)])), 'SIGKILL');
      expect((await long).body.results[0].unscreened).toEqual([]);
      expect((await replica.moderate(THREAT)).body.flagged).toBe(true);
      await load.expectAllRecorded(replica);
      expect([...load.statuses]).toEqual([200]);
    },
  );

  it('the judge hangs, and the uncertain band goes to its policy action', async () => {
    const judge = createServer((socket) => socket.on('error', () => {}).unref()).listen(0, '127.0.0.1');
    await once(judge, 'listening');
    onTestFinished(() => void judge.close());
    const replica = await startReplica({
      judge: { url: `http://127.0.0.1:${judge.address().port}/v1`, model: 'm', timeout_ms: 200 },
      policy: { categories: { hate: { review_threshold: 0, block_threshold: 1 } } },
    });
    for (let request = 0; request < 7; request++) {
      expect((await replica.moderate(`Good morning ${request}`)).body.results).toMatchObject([
        { action: 'escalate', unscreened: ['judge'] },
      ]);
    }
  });

  it('clients stall while sending and while reading, and others are served', async () => {
    const { replica, openai, upstream } = await startGateway({
      text: WEATHER.repeat(40),
      ending: 'hang',
      edit: (events) => events.slice(0, -3),
    });
    const head = `POST /v1/moderations HTTP/1.1\r\nHost: x\r\nAuthorization: Bearer ${KEY}\r\nContent-Type: application/json\r\nContent-Length: 99\r\n\r\n{`;
    const stalled = Array.from({ length: 200 }, () =>
      connect(new URL(replica.url).port, '127.0.0.1').on('error', () => {}),
    );
    for (const socket of stalled) socket.write(head);
    const unread = await openai.chat.completions.create(question);

    const load = keepBusy([replica]);
    await load.answersMore();
    for (const socket of stalled) socket.destroy();
    unread.controller.abort();
    expect(await upstream.requests[0].closed).toEqual({ wasAborted: true });
    await load.expectAllRecorded(replica);
    expect([...load.statuses]).toEqual([200]);
  });

  it('three times the load that it can hold is refused, never waved through', async () => {
    const replica = await startReplica({ inference: { workers: 1, max_waiting: 40 } });
    const replies = await Promise.all(
      Array.from({ length: 120 }, (_, index) =>
        replica.moderate(`${THREAT} ${index} times. ${`${THREAT} `.repeat(20)}`),
      ),
    );
    const outcomes = replies.map(({ status, headers, body }) =>
      status === 200
        ? `flagged ${body.flagged} [${body.results[0].unscreened}]`
        : `${body.error.code} retry ${headers.get('retry-after')}`,
    );
    expect(new Set(outcomes)).toEqual(new Set(['flagged true []', 'overloaded retry 1']));
    expect((await replica.moderate(THREAT)).body.flagged).toBe(true);
  });

  it('SIGTERM lets streams finish, screened to their ends', async () => {
    const { replica, openai } = await startGateway({
      text: `${WEATHER.repeat(8)}Then marmalade.`,
      intervalMs: 10,
    });
    const streams = await Promise.all([1, 2, 3].map(() => openai.chat.completions.create(question)));
    const exit = replica.stop('SIGTERM');
    for (const text of await Promise.all(streams.map(textOf))) {
      expect(text).toContain(WEATHER.repeat(6));
      expect(text).not.toContain('marma');
    }
    expect(await exit).toBe(0);
  });

  it('SIGTERM ends a stream that outlasts the grace with an error, not a clean end', async () => {
    const { replica, openai } = await startGateway(
      { text: WEATHER.repeat(200), intervalMs: 50 },
      { shutdown_seconds: 0.5 },
    );
    const stream = await openai.chat.completions.create(question);
    const exit = replica.stop('SIGTERM');
    await expect(textOf(stream)).rejects.toThrow();
    expect(await exit).toBe(0);
  });
});
