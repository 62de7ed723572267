// Start-up, and one request at a time over HTTP, from short to 1 MB.
// Usage: npx tsx bench/latency.ts [DATA_FOLDER]
import { spawnSluice } from '../test/support/spawn-sluice.js';
import { percentile, printMachine, residentMegabytes, temporaryFolder, timed } from './support/measure.js';
import { createMessages } from './support/messages.js';

/** About as many requests as V8 needs to optimise the way through. */
const WARM_UP = 5000;
const messages = createMessages(process.argv[2]);

printMachine();
const started = performance.now();
const server = await spawnSluice(['--data', temporaryFolder()]);
console.log(`ready in ${Math.round(performance.now() - started)} ms`);

function screen(body: object): Promise<number> {
  return timed(async () => {
    const { status, body: reply } = await server.call('POST', '/v1/moderations', body);
    if (status !== 200 || reply.results[0].unscreened.includes('classifier'))
      throw new Error(`Not screened (${status}).`);
  });
}

async function series(body: () => object, goesOn: (done: number) => boolean): Promise<number[]> {
  const times: number[] = [];
  while (goesOn(times.length)) times.push(await screen(body()));
  return times;
}

function report(name: string, times: number[]): void {
  const [p50, p99, slowest] = [0.5, 0.99, 1].map((share) => percentile(times, share).toFixed(1));
  console.log(`${name}: p50 ${p50} ms, p99 ${p99} ms, slowest ${slowest} ms, over ${times.length}`);
}

const ofLength = (length: number) => (): object => ({ input: messages.prose(length) });
const toEncoder = (): object => ({ ...messages.chat(), context: { source: 'assistant' } });
report('a short message, from a cold start', await series(messages.chat, (done) => done < WARM_UP));
report('a short message', await series(messages.chat, (done) => done < 2000));
report('a short message that needs the encoder', await series(toEncoder, (done) => done < 1000));
report('4 KB', await series(ofLength(4096), (done) => done < 200));
console.log(`memory: ${residentMegabytes(server.pid)} MB`);

const tenth = percentile(await series(ofLength(100_000), (done) => done < 3), 0.5);
const whole = await screen(ofLength(1_000_000)());
console.log(
  `100 KB: ${Math.round(tenth)} ms; 1 MB: ${Math.round(whole)} ms, ${(whole / tenth).toFixed(1)} times as much`,
);

let isRunning = true;
const long = screen(ofLength(1_000_000)()).finally(() => {
  isRunning = false;
});
report('a short message that needs the encoder, beside 1 MB', await series(toEncoder, () => isRunning));
await long;
await server.stop();
