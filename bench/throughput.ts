// Decisions a second, with keys and the durable record on, beside a route that does nothing.
// Usage: npm run bench -- [--data FOLDER] [--seconds 15] [--database URL] [--transformers PROJECT]
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { printTable } from '../src/cli/print-table.js';
import { spawnServer, spawnSluice } from '../test/support/spawn-sluice.js';
import { type Load, load, printMachine, temporaryFolder } from './support/measure.js';
import { createMessages } from './support/messages.js';

const CHAT_CONNECTIONS = 128;
const ENCODER_CONNECTIONS = 16;
const WARM_UP_SECONDS = 5;

const text = { type: 'string' } as const;
const { values: flags } = parseArgs({
  options: { data: text, seconds: text, database: text, transformers: text },
});
const messages = createMessages(flags.data);
const results: [name: string, connections: number, Load][] = [];

type Server = Awaited<ReturnType<typeof spawnServer>>;

async function measure(
  server: Server,
  runs: [name: string, body: () => object, connections: number][],
): Promise<void> {
  for (const [name, body, connections] of runs) {
    await load(server.url, body, { connections, duration: WARM_UP_SECONDS });
    results.push([
      name,
      connections,
      await load(server.url, body, { connections, duration: Number(flags.seconds ?? 15) }),
    ]);
  }
  await server.stop();
}

const folder = temporaryFolder();
const plain = (...args: string[]): Promise<Server> =>
  spawnServer(['--import', 'tsx', 'bench/support/plain-server.ts', ...args]);
function sluice(settings: object): Promise<Server> {
  writeFileSync(
    join(folder, 'config.json'),
    JSON.stringify({ data: folder, database: flags.database, ...settings }),
  );
  return spawnSluice(['--config', join(folder, 'config.json')]);
}

printMachine();
console.log(`Messages from ${messages.origin}.\n`);
await measure(await plain(), [['a route that does nothing', messages.chat, CHAT_CONNECTIONS]]);
await measure(await sluice({}), [
  ['Sluice, chat', messages.chat, CHAT_CONNECTIONS],
  ['Sluice, prompts and long answers', messages.mixed, ENCODER_CONNECTIONS],
]);
await measure(await sluice({ first_stage: { enabled: false } }), [
  ['Sluice, chat, no first stage', messages.chat, ENCODER_CONNECTIONS],
]);
if (flags.transformers)
  await measure(await plain(flags.transformers, temporaryFolder()), [
    ['Transformers.js, chat', messages.chat, ENCODER_CONNECTIONS],
  ]);

const baseline = results[0]?.[2].perSecond ?? 1;
printTable(
  ['', 'connections', 'a second', 'of do-nothing', 'p95 ms', 'failed'],
  results.map(([name, connections, { perSecond, p95, failed }]) =>
    [name, connections, perSecond, `${((100 * perSecond) / baseline).toFixed(1)}%`, p95, failed].map(String),
  ),
);
