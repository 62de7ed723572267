import { availableParallelism } from 'node:os';
import { z } from 'zod';

const MAX_DEFAULT_WORKERS = 2;

export const inferenceSettingsSchema = z.strictObject({
  workers: z
    .int()
    .min(1)
    .max(256)
    .optional()
    .transform((workers) => workers ?? Math.min(availableParallelism(), MAX_DEFAULT_WORKERS))
    .describe('Processes that run the models. Each holds its own copy of them.'),
  threads: z.int().min(1).max(256).default(1).describe('For each worker.'),
  provider: z.enum(['cpu', 'cuda', 'dml', 'coreml', 'tensorrt']).default('cpu'),
  runtime: z
    .string()
    .default('onnxruntime-node')
    .describe('The path of another build of onnxruntime-node, such as one with CUDA.'),
  batch_tokens: z.int().min(1).default(128).describe('A batch closes at this size,'),
  batch_wait_ms: z
    .number()
    .min(0)
    .default(0)
    .describe('or after this long. 0 is the end of the current turn of the event loop.'),
  max_waiting: z
    .int()
    .min(1)
    .default(1000)
    .describe('Texts that may wait for a model before the answer is 503.'),
});

export type InferenceSettings = z.output<typeof inferenceSettingsSchema>;
