import { once } from 'node:events';
import { createServer } from 'node:http';
import { text as readText } from 'node:stream/consumers';
import sharp from 'sharp';
import { afterAll, expect, it } from 'vitest';
import { startTestServer } from '../../test/support/start-test-server.js';

const asked = [];
const judge = createServer(async (request, response) => {
  const body = await readText(request);
  asked.push({ key: request.headers.authorization, body });
  const violated = /moon is cheese|image_url/.test(body) ? ['misinformation'] : [];
  response.end(JSON.stringify({ choices: [{ message: { content: JSON.stringify({ violated }) } }] }));
}).listen(0, '127.0.0.1');
await once(judge, 'listening');

const tiny = { name: 'tiny', folder: 'test/fixtures/onnx-classifier', labels: { THREAT: 'gossip' } };
const remote = await startTestServer({
  policy: { categories: { gossip: { definition: 'Rumours.' } } },
  settings: { grpc: { port: 0 }, onnx_classifiers: [tiny] },
});
const sluice = await startTestServer({
  policy: { categories: { misinformation: { enabled: true }, rumours: { definition: 'Rumours.' } } },
  env: { SLUICE_JUDGE_KEY: 'judge-key', REMOTE_KEY: await remote.newKey('client') },
  settings: {
    judge: {
      url: `http://127.0.0.1:${judge.address().port}/v1`,
      model: 'stand-in',
      images: true,
      timeout_ms: 60_000,
    },
    remote_classifiers: [
      {
        name: 'other',
        address: remote.grpcAddress,
        tls: false,
        key_variable: 'REMOTE_KEY',
        labels: { gossip: 'rumours' },
        timeout_ms: 60_000,
      },
    ],
  },
});
afterAll(async () => {
  await sluice.close();
  await remote.close();
  judge.close();
});

it('scores with an ONNX classifier that another Sluice serves over gRPC', async () => {
  const result = await sluice.moderate('Did the news hurt?');
  expect(result).toMatchObject({ action: 'block', categories: { rumours: true } });
});

it('asks the judge with its key, and keeps personal data from it', async () => {
  const result = await sluice.moderate('The moon is cheese, says lea@example.org');
  expect(result.categories.misinformation).toBe(true);
  expect(asked.at(-1)).toEqual({ key: 'Bearer judge-key', body: expect.stringContaining('says [EMAIL_1]') });
});

it('shows pictures to the judge', async () => {
  const png = await sharp({ create: { width: 64, height: 64, channels: 3, background: 'teal' } })
    .png()
    .toBuffer();
  const result = await sluice.moderate([
    { type: 'image_url', image_url: { url: `data:image/png;base64,${png.toString('base64')}` } },
  ]);
  expect(result.categories.misinformation).toBe(true);
});

it('refuses a classifier that has the name of another detector', async () => {
  const starting = startTestServer({ settings: { onnx_classifiers: [{ ...tiny, name: 'pii' }] } });
  await expect(starting).rejects.toThrow('Two detectors are named pii');
});
