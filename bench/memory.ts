// Memory over 200,000 distinct requests, with streams and long texts that their clients abandon.
// Usage: npx tsx bench/memory.ts [DATA_FOLDER]
import { spawnSluice } from '../test/support/spawn-sluice.js';
import { startStandInUpstream } from '../test/support/stand-in-upstream.js';
import { HEADERS, load, printMachine, residentMegabytes, temporaryFolder } from './support/measure.js';
import { createMessages } from './support/messages.js';

const ROUNDS = 10;
const REQUESTS_A_ROUND = 20_000;
const ABANDONED_A_ROUND = 100;
const PATIENCE_MS = 60;

const messages = createMessages(process.argv[2]);
const upstream = await startStandInUpstream();
const server = await spawnSluice(['--data', temporaryFolder(), '--upstream', upstream.url]);

async function abandon(path: string, body: object): Promise<void> {
  const request = {
    method: 'POST',
    headers: HEADERS,
    body: JSON.stringify(body),
    signal: AbortSignal.timeout(PATIENCE_MS),
  };
  await fetch(server.url + path, request)
    .then((response) => response.text())
    .catch(() => undefined);
}

printMachine();
for (let round = 1; round <= ROUNDS; round++) {
  upstream.answer({ text: messages.prose(4000), intervalMs: 5 });
  const { failed } = await load(server.url, messages.chat, { connections: 64, amount: REQUESTS_A_ROUND });
  for (let pair = 0; pair < ABANDONED_A_ROUND / 2; pair++) {
    await Promise.all([
      abandon('/v1/moderations', { input: messages.prose(20_000) }),
      abandon('/v1/chat/completions', {
        model: 'm',
        stream: true,
        messages: [{ role: 'user', content: messages.prose(60) }],
      }),
    ]);
  }
  console.log(`${round * REQUESTS_A_ROUND} requests: ${residentMegabytes(server.pid)} MB, ${failed} failed`);
}
await server.stop();
await upstream.close();
