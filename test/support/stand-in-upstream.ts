import { once } from 'node:events';
import { createServer } from 'node:http';
import { json } from 'node:stream/consumers';
import { setImmediate as nextTurn, setTimeout as sleep } from 'node:timers/promises';
import { chat, messages, responses } from './stand-in-upstream-formats.js';

const FORMATS = { '/v1/chat/completions': chat, '/v1/responses': responses, '/v1/messages': messages };

function serialise(event) {
  if (typeof event === 'string') return `data: ${event}\n\n`;
  return `${event.type ? `event: ${event.type}\n` : ''}data: ${JSON.stringify(event)}\n\n`;
}

async function stream(response, events, { byteByByte, intervalMs, ending }) {
  const started = performance.now();
  let sent = 0;
  for (const event of events) {
    if (intervalMs) await sleep(Math.max(0, started + sent++ * intervalMs - performance.now()));
    const bytes = Buffer.from(serialise(event));
    for (const piece of byteByByte ? Array.from(bytes, (byte) => Buffer.of(byte)) : [bytes]) {
      if (response.destroyed) return;
      await new Promise((resolve) => response.write(piece, resolve));
      if (byteByByte) await nextTurn();
    }
  }
  if (ending === 'die') response.destroy();
  else if (ending !== 'hang') response.end();
}

/**
 * A model provider on loopback that speaks all three APIs and says what it is told to.
 *
 * `answer` takes a script, or a function from the request's body to one. Besides `text`, `reasoning` and `calls`:
 * `edit` rewrites the list of stream events; `body`, `status` and `headers` replace the reply; `byteByByte` and
 * `intervalMs` pace it; and `ending` is `die` or `hang` in place of a clean close.
 */
export async function startStandInUpstream() {
  const requests = [];
  let script = { text: 'Hello there.' };

  const server = createServer(async (request, response) => {
    const body = request.method === 'POST' ? await json(request) : undefined;
    const closed = once(response, 'close').then(() => ({ wasAborted: !response.writableEnded }));
    requests.push({ url: request.url, headers: request.headers, body, closed });
    const answer = typeof script === 'function' ? script(body) : script;
    const format = FORMATS[request.url];
    if (!format && !answer.body) return response.writeHead(404).end();
    const isStream = body?.stream && !answer.body;
    const type = isStream ? 'text/event-stream' : 'application/json';
    response.writeHead(answer.status ?? 200, { 'content-type': type, ...answer.headers });
    if (!isStream) return response.end(JSON.stringify(answer.body ?? format.whole(answer)));
    const events = [...format.events(answer, body)];
    await stream(response, answer.edit?.(events) ?? events, answer);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const origin = `http://127.0.0.1:${server.address().port}`;

  return {
    origin,
    url: `${origin}/v1`,
    /** What it was sent since the script was set. */
    requests,
    answer(next) {
      script = next;
      requests.length = 0;
    },
    async close() {
      server.closeAllConnections();
      await new Promise((resolve) => server.close(resolve));
    },
  };
}
