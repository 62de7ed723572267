import { z } from 'zod';
import { SluiceError } from '../../errors.js';
import { readTextFile } from '../../files/read-text-file.js';
import type { Scores } from '../categories.js';
import type { Detector, DetectorInput, Report } from '../detector.js';
import { type ClassifyRequest, loadClassifierService, MESSAGE_LIMITS } from './classify-contract.js';
import type { RemoteClassifierSettings } from './remote-classifier-settings.js';

/** gRPC's own limit is two minutes, which would leave a restarted classifier unused for as long. */
const MAX_RECONNECT_MS = 2000;
const UNSCORED_CATEGORIES = ['pii', 'secret', 'blocked_term'];

/** These names reach the record and the metrics, so they must not be free text. */
const name = z.string().regex(/^[\w/:.-]{1,100}$/);
const responseSchema = z.object({
  scores: z.record(z.string(), z.number().min(0).max(1)),
  findings: z.array(z.object({ category: z.string(), type: name, start: z.int(), end: z.int() })),
  unscreened: z.array(name),
});

export interface RemoteClassifierOptions {
  settings: RemoteClassifierSettings;
  /** The value of the variable that the settings name. */
  key?: string | undefined;
}

/** A lone surrogate is not UTF-8. Its replacement has the same length, so offsets hold. */
function requestFor({ text, context, language }: DetectorInput): ClassifyRequest {
  return {
    text: text.toWellFormed(),
    source: `SOURCE_${context.source.toUpperCase()}`,
    prompt: context.prompt?.toWellFormed() ?? '',
    sources: context.sources?.map((source) => source.toWellFormed()) ?? [],
    language,
  };
}

function reportOf(response: unknown, settings: RemoteClassifierSettings): Report {
  const { scores: byLabel, findings, unscreened } = responseSchema.parse(response);
  const labels = settings.labels && new Map(Object.entries(settings.labels));
  const categoryOf = (label: string): string | undefined => (labels ? labels.get(label) : name.parse(label));
  const scores: Scores = {};
  for (const [label, score] of Object.entries(byLabel)) {
    const category = categoryOf(label);
    if (category) scores[category] = Math.max(scores[category] ?? 0, score);
  }
  // Silence on every mapped label most likely means a wrong map, and must not pass for a clean result.
  const saidNothing = labels && !settings.finds && Object.keys(scores).length === 0;
  return {
    scores,
    findings: findings.flatMap((finding) => {
      const category = UNSCORED_CATEGORIES.includes(finding.category)
        ? finding.category
        : categoryOf(finding.category);
      return category ? { ...finding, category } : [];
    }),
    unscreened: saidNothing ? [settings.name] : unscreened.map((gap) => `${settings.name}:${gap}`),
  };
}

/** Calls `Classify` on another server. It connects on first use, so that server need not be up at the start. */
export async function createRemoteClassifierDetector({
  settings,
  key,
}: RemoteClassifierOptions): Promise<Detector> {
  if (settings.key_variable && !key) {
    throw new SluiceError(
      'invalid_config',
      `${settings.name} needs a key, and ${settings.key_variable} is not set.`,
    );
  }
  const { Client, credentials, Metadata } = await import('@grpc/grpc-js');
  const { path, requestSerialize, responseDeserialize } = (await loadClassifierService()).Classify;
  const authorities = settings.ca_file ? Buffer.from(await readTextFile(settings.ca_file)) : null;
  const client = new Client(
    settings.address,
    settings.tls ? credentials.createSsl(authorities) : credentials.createInsecure(),
    { ...MESSAGE_LIMITS, 'grpc.max_reconnect_backoff_ms': MAX_RECONNECT_MS },
  );
  const metadata = new Metadata();
  if (key) metadata.set('authorization', `Bearer ${key}`);

  function classify(input: DetectorInput): Promise<unknown> {
    return new Promise((resolve, reject) => {
      const cancel = (): void => call.cancel();
      const options = { deadline: Date.now() + settings.timeout_ms };
      const call = client.makeUnaryRequest(
        path,
        requestSerialize,
        responseDeserialize,
        requestFor(input),
        metadata,
        options,
        (error, response) => {
          input.signal.removeEventListener('abort', cancel);
          if (error) reject(error);
          else resolve(response);
        },
      );
      input.signal.addEventListener('abort', cancel);
    });
  }

  return {
    name: settings.name,
    stage: 'encoder',
    version: settings.version,
    finds: settings.finds,
    timeoutMs: settings.timeout_ms,
    appliesTo: ({ context }) => settings.sources.includes(context.source),
    detect: async (input) => reportOf(await classify(input), settings),
    close: async () => client.close(),
  };
}
