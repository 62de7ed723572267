import { createRequire } from 'node:module';
import type { InferenceSession } from 'onnxruntime-node';
import type { Task, TaskResult, WorkerSettings } from './messages.js';

const { threads, provider, runtime }: WorkerSettings = JSON.parse(process.argv[2] ?? '');
const ort: typeof import('onnxruntime-node') = createRequire(import.meta.url)(runtime);
const sessions = new Map<string, InferenceSession>();

async function sessionFor(model: string): Promise<InferenceSession> {
  const options = {
    executionProviders: [provider],
    intraOpNumThreads: threads,
    interOpNumThreads: 1,
    // Planning memory for each shape does not pay when every text has another length.
    enableMemPattern: false,
    logSeverityLevel: 4,
  } as const;
  const session = sessions.get(model) ?? (await ort.InferenceSession.create(model, options));
  sessions.set(model, session);
  return session;
}

/**
 * Each sequence runs alone and unpadded. Int8 activations are scaled over a whole tensor, so in a padded batch a
 * text's score would depend on its neighbours; and on a CPU the padding costs more than batching gains.
 */
async function run({ model, ids, typeIds, outputs }: Task): Promise<TaskResult> {
  try {
    const session = await sessionFor(model);
    const inputs: Record<string, number[]> = {
      input_ids: ids,
      attention_mask: ids.map(() => 1),
      token_type_ids: typeIds ?? ids.map(() => 0),
    };
    const feeds = session.inputNames.map((name) => [
      name,
      new ort.Tensor('int64', BigInt64Array.from(inputs[name] ?? [], BigInt), [1, ids.length]),
    ]);
    const tensors = await session.run(Object.fromEntries(feeds), outputs ?? session.outputNames);
    return {
      outputs: Object.fromEntries(
        Object.entries(tensors).map(([name, { data }]) => [name, data as Float32Array]),
      ),
    };
  } catch (error) {
    return { error: error instanceof Error ? error.message : 'unknown' };
  }
}

let previous = Promise.resolve();
process.on('message', (tasks: Task[]) => {
  previous = previous.then(async () => {
    const results: TaskResult[] = [];
    for (const task of tasks) results.push(await run(task));
    process.send?.(results, undefined, undefined, () => {});
  });
});

// A signal to the process group must not take the models away while the server drains. They go when it does.
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => {});
process.on('disconnect', () => process.exit());
