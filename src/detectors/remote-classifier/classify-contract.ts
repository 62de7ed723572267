import { fileURLToPath } from 'node:url';
import type { MethodDefinition, ServiceDefinition } from '@grpc/grpc-js';
import type { Scores } from '../categories.js';
import type { Finding } from '../detector.js';

const PROTO_FILE = fileURLToPath(new URL('../../../proto/classify.proto', import.meta.url));

/** Room for the longest text, prompt and sources together. */
export const MESSAGE_LIMITS = {
  'grpc.max_receive_message_length': 24 * 1024 * 1024,
};

export interface ClassifyRequest {
  text: string;
  /** A name from the `Source` enum, or the number of a value that this release does not know. */
  source: string | number;
  prompt: string;
  sources: string[];
  language: string;
}

export interface ClassifyResponse {
  scores: Scores;
  findings: Finding[];
  unscreened: string[];
  model_version: string;
  action: string;
  text?: string | undefined;
  decision_id: string;
  policy_version: string;
}

export type ClassifierService = ServiceDefinition & {
  Classify: MethodDefinition<ClassifyRequest, ClassifyResponse>;
};

/** The service of proto/classify.proto, for clients and servers alike. */
export async function loadClassifierService(): Promise<ClassifierService> {
  const { load } = await import('@grpc/proto-loader');
  const definitions = await load(PROTO_FILE, { keepCase: true, enums: String, defaults: true });
  return definitions['sluice.v1.Classifier'] as unknown as ClassifierService;
}
