import { promisify } from 'node:util';
import { credentials, loadPackageDefinition, Metadata, status } from '@grpc/grpc-js';
import { loadSync } from '@grpc/proto-loader';
import { afterAll, expect, it } from 'vitest';
import { createPiiDetector } from '../detectors/pii/pii-detector.js';
import { SluiceError } from '../errors.js';
import { createLogger } from '../logger.js';
import { compilePolicy } from '../policy/compile-policy.js';
import { createScreener } from '../screening/screener.js';
import { MAX_TEXT_LENGTH } from '../screening/text-limit.js';
import { unrecordedSession } from '../screening/unrecorded-session.js';
import { startGrpcServer } from './start-grpc-server.js';

const FAULTS = {
  full: new SluiceError('audit_failed', 'The disk is full.'),
  bug: new Error('quotes private words'),
};
const policy = compilePolicy({}).resolve({});
const scorer = { name: 'scorer', stage: 'rules', detect: () => ({ scores: { hate: 0.01 } }) };
const screener = createScreener({ detectors: [createPiiDetector(), scorer] });
const recorded = [];
const options = {
  settings: { port: 0 },
  host: '127.0.0.1',
  shutdownSeconds: 1,
  logger: createLogger('silent'),
  authenticate(key) {
    if (key === 'wrong') throw new SluiceError('invalid_api_key', 'There is no such key.');
    return { keyId: key, tenant: 'acme', role: key };
  },
  openSession: async ({ tenant }) => ({
    ...unrecordedSession(screener, tenant, policy),
    async record({ text, context, verdict }) {
      if (FAULTS[text]) throw FAULTS[text];
      recorded.push({ tenant, context });
      return { decisionId: 'decision-1', reviewId: null, verdict };
    },
  }),
};
const server = await startGrpcServer(options);
const { Classifier } = loadPackageDefinition(loadSync('proto/classify.proto', { defaults: true })).sluice.v1;
const client = new Classifier(server.address, credentials.createInsecure());
afterAll(async () => {
  client.close();
  await server.close();
});

function classify(request, key = 'client') {
  const metadata = new Metadata();
  if (key) metadata.set('authorization', `Bearer ${key}`);
  return promisify(client.Classify).call(client, request, metadata);
}

it("screens and records a text for the key's tenant", async () => {
  expect(await classify({ text: '🎉 card 4111 1111 1111 1111', source: 'SOURCE_TOOL' })).toMatchObject({
    action: 'redact',
    text: '🎉 card [CREDIT_CARD_1]',
    scores: { hate: 0.01 },
    findings: [{ category: 'pii', type: 'credit_card', start: 8, end: 27 }],
    decisionId: 'decision-1',
    policyVersion: policy.version,
  });
  expect((await classify({ text: 'Hello' })).action).toBe('allow');
  expect(recorded).toEqual(['tool', 'user'].map((source) => ({ tenant: 'acme', context: { source } })));
});

it.each([
  ['UNAUTHENTICATED', 'invalid_api_key', {}, ''],
  ['UNAUTHENTICATED', 'invalid_api_key', {}, 'wrong'],
  ['PERMISSION_DENIED', 'forbidden', {}, 'reviewer'],
  ['INVALID_ARGUMENT', 'invalid_request', { source: 99 }, 'client'],
  ['INVALID_ARGUMENT', 'too_large', { text: '語'.repeat(MAX_TEXT_LENGTH + 1) }, 'client'],
  ['UNAVAILABLE', 'audit_failed', { text: 'full' }, 'client'],
  ['INTERNAL', 'internal_error', { text: 'bug' }, 'client'],
])('answers %s for %s', async (name, code, request, key) => {
  const error = await classify(request, key).catch((thrown) => thrown);
  expect(error).toMatchObject({ code: status[name], details: expect.stringContaining(code) });
  expect(error.details).not.toContain('private');
});

it('says so when its port is taken', async () => {
  const settings = { port: Number(server.address.split(':')[1]) };
  await expect(startGrpcServer({ ...options, settings })).rejects.toThrow(/Cannot serve gRPC.*grpc.port/);
});
