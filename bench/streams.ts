// What the stream gate costs, with the real models and the durable record. Run: npx tsx bench/streams.ts [--quick]
import { setTimeout as sleep } from 'node:timers/promises';
import { guardTextStream } from '../src/gateway/guard-text-stream.js';
import { createGuard } from '../src/library/create-guard.js';
import { startGateway } from '../test/gateway/start-gateway.js';

const isQuick = process.argv.includes('--quick');
const TOKEN_MS = 20;
const RUNS = isQuick ? 3 : 30;
const STREAMS = isQuick ? 5 : 100;
const ANSWER_TOKENS = isQuick ? 100 : 500;
const SENTENCES = [
  'Bread rises because yeast turns the sugars in the flour into gas, which the gluten traps in small pockets.',
  'A cooler kitchen slows this down and gives the dough more flavour.',
  'Knead until it feels smooth and springs back when you press it.',
  'Most loaves need about forty minutes in a hot oven, though a tin can add ten more.',
  'Let it cool before slicing.',
  'If the crumb is dense, the dough probably needed more time, more water or a livelier starter.',
];
let requestCount = 0;

/** Tokens of four characters, the usual average for English. `first` chooses the opening sentence. */
function tokens(count: number, first = 0): string[] {
  let text = '';
  for (let index = first; text.length < count * 4; index++) text += `${SENTENCES[index % SENTENCES.length]} `;
  return (text.match(/.{4}/g) ?? []).slice(0, count);
}

function percentile(values: number[], share: number): number {
  return (
    values.toSorted((first, second) => first - second)[Math.ceil(values.length * share) - 1] ?? Number.NaN
  );
}

function spread(values: number[]): string {
  return [0.5, 0.99, 1]
    .map((share, at) => `${['p50', 'p99', 'max'][at]} ${percentile(values, share).toFixed(0)} ms`)
    .join(', ');
}

const gateway = await startGateway({ detectors: [], settings: () => ({ inference: {} }) });

/** When the first text arrived, and when the stream ended, in milliseconds from the request. */
async function read(baseUrl: string): Promise<{ first: number; end: number }> {
  const started = performance.now();
  const content = `How do I bake bread for ${++requestCount} people?`;
  const response = await fetch(`${baseUrl}/chat/completions`, {
    method: 'POST',
    headers: { authorization: `Bearer ${gateway.key}`, 'content-type': 'application/json' },
    body: JSON.stringify({ model: 'stand-in', stream: true, messages: [{ role: 'user', content }] }),
  });
  let first = 0;
  let wire = '';
  for await (const text of response.body?.pipeThrough(new TextDecoderStream()) ?? []) {
    wire += text;
    if (!first && /"content":"[^"]/.test(wire)) first = performance.now() - started;
  }
  if (!wire.includes('"finish_reason":"stop"'))
    throw new Error(`A stream did not end cleanly: ${wire.slice(-400)}`);
  return { first, end: performance.now() - started };
}

const guarded = (): ReturnType<typeof read> => read(`${gateway.url}/v1`);
const direct = (): ReturnType<typeof read> => read(gateway.upstream.url);

async function firstText(): Promise<void> {
  const delays: number[] = [];
  for (let run = 0; run < RUNS; run++) {
    gateway.upstream.answer({ text: tokens(30, run), intervalMs: TOKEN_MS });
    delays.push((await guarded()).first - (await direct()).first);
  }
  console.log(`first text, later than with no guard: ${spread(delays)} (target 400 ms)`);
}

async function lengthCost(): Promise<void> {
  async function cost(count: number): Promise<number> {
    const times: number[] = [];
    for (let run = 0; run < Math.ceil(RUNS / 6); run++) {
      gateway.upstream.answer({ text: tokens(count, run) });
      times.push((await guarded()).end);
    }
    return percentile(times, 0.5);
  }
  const [short, long] = [await cost(ANSWER_TOKENS), await cost(ANSWER_TOKENS * 10)];
  const ratio = (long / short).toFixed(1);
  console.log(
    `${ANSWER_TOKENS} tokens, unpaced: ${short.toFixed(0)} ms; ten times as many: ${long.toFixed(0)} ms, ${ratio}x (target 12x)`,
  );
}

async function checkTimes(): Promise<void> {
  const guard = await createGuard();
  const session = await guard.openSession();
  const times: number[] = [];
  const screen: typeof session.screen = async (...given) => {
    const started = performance.now();
    return session.screen(...given).finally(() => times.push(performance.now() - started));
  };
  for (let run = 0; run < RUNS; run++) {
    const stream = guardTextStream({ ...session, screen }, tokens(ANSWER_TOKENS, run), {
      prompt: 'How do I bake bread?',
    });
    for await (const _text of stream);
  }
  console.log(`${times.length} checks: ${spread(times)} (target p99 200 ms)`);
  await guard.close();
}

async function manyStreams(): Promise<void> {
  let run = 0;
  gateway.upstream.answer(() => ({ text: tokens(ANSWER_TOKENS, run++), intervalMs: TOKEN_MS }));
  // Starts are spread over one second, as separate users' would be.
  const staggered = async (_unused: unknown, index: number): ReturnType<typeof read> => {
    await sleep((index * 1000) / STREAMS);
    return guarded();
  };
  const results = await Promise.all(Array.from({ length: STREAMS }, staggered));
  console.log(`${STREAMS} streams at once, first text after: ${spread(results.map(({ first }) => first))}`);
  console.log(
    `  end, behind the upstream's: ${spread(results.map(({ end }) => end - ANSWER_TOKENS * TOKEN_MS))}`,
  );
}

try {
  await guarded();
  for (const measure of [firstText, checkTimes, lengthCost, manyStreams]) await measure();
} finally {
  await gateway.close();
}
