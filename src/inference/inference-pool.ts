import { SluiceError } from '../errors.js';
import { type InferenceSettings, inferenceSettingsSchema } from './inference-settings.js';
import type { Outputs, Sequence, Task, TaskResult } from './messages.js';
import { startWorker, type Worker } from './start-worker.js';

/** One batch running and one ready, so that a worker does not idle while the event loop is busy. */
const BATCHES_PER_WORKER = 2;
/** About four texts of the greatest length. */
const MAX_WAITING_SEQUENCES = 24_000;
const BUSY_WITHIN_MS = 5000;

export interface RunOptions {
  signal?: AbortSignal;
  /** The outputs to return. By default, all. */
  outputs?: string[];
}

export interface InferencePool {
  /** Runs the ONNX file at `model` on each sequence. Throws `overloaded` or `model_broken`. */
  run(model: string, sequences: Sequence[], options?: RunOptions): Promise<Outputs[]>;
  /** Has every worker load the model, by running it on this sequence. */
  warm(model: string, sequence: Sequence): Promise<void>;
  /** Whether batches are being finished, which tells a backlog from a hang. */
  isBusy(): boolean;
  close(): Promise<void>;
}

interface Request {
  tasks: Task[];
  /** The positions in `tasks` that no worker has yet, last first. */
  unsent: number[];
  results: Outputs[];
  owed: number;
  crashes: number;
  settle(error?: unknown): void;
}

type Slot = { request: Request; position: number };

function outputsOf(result: TaskResult | undefined, model: string): Outputs {
  if (result && 'outputs' in result) return result.outputs;
  throw new SluiceError('model_broken', `ONNX Runtime could not run ${model}: ${result?.error}`);
}

/** Workers start on first use. Requests take turns, a sequence each, so a short one never waits for a long one. */
export function createInferencePool(
  settings: InferenceSettings = inferenceSettingsSchema.parse({}),
): InferencePool {
  const { threads, provider, runtime } = settings;
  const workers: Worker[] = [];
  /** A set keeps its order, so deleting and adding again goes to the back of the line. */
  const line = new Set<Request>();
  let waitingSequences = 0;
  let scheduled = false;
  let closed = false;
  let lastFinishedAt = Number.NEGATIVE_INFINITY;

  function livingWorkers(): Worker[] {
    if (closed) throw new SluiceError('screening_failed', 'The models have been shut down.');
    for (let index = 0; index < settings.workers; index++) {
      if (!workers[index]?.alive) workers[index] = startWorker({ threads, provider, runtime });
    }
    return workers;
  }

  function takeBatch(): Slot[] {
    const batch: Slot[] = [];
    let tokens = 0;
    for (const request of line) {
      const position = request.unsent.pop() ?? 0;
      batch.push({ request, position });
      waitingSequences--;
      line.delete(request);
      if (request.unsent.length > 0) line.add(request);
      tokens += request.tasks[position]?.ids.length ?? 0;
      if (tokens >= settings.batch_tokens) break;
    }
    return batch;
  }

  function deliver({ request, position }: Slot, result: TaskResult | undefined): void {
    try {
      request.results[position] = outputsOf(result, request.tasks[position]?.model ?? '');
      if (--request.owed === 0) request.settle();
    } catch (error) {
      request.settle(error);
    }
  }

  /** What a dead worker held goes to its replacement, but not for ever: the text itself may be what kills them. */
  function retry(batch: Slot[], cause: unknown): void {
    for (const request of new Set(batch.map((slot) => slot.request))) {
      if (closed || ++request.crashes > BATCHES_PER_WORKER * settings.workers) {
        request.settle(new SluiceError('model_broken', 'The inference workers keep stopping.', { cause }));
      }
    }
    for (const { request, position } of batch.filter((slot) => slot.request.owed > 0)) {
      request.unsent.push(position);
      waitingSequences++;
      line.add(request);
    }
  }

  async function send(worker: Worker, batch: Slot[]): Promise<void> {
    try {
      const results = await worker.run(batch.map(({ request, position }) => request.tasks[position] as Task));
      lastFinishedAt = performance.now();
      for (const [index, slot] of batch.entries()) deliver(slot, results[index]);
    } catch (error) {
      retry(batch, error);
    }
    dispatch();
  }

  function dispatch(): void {
    while (line.size > 0) {
      const idlest = livingWorkers().reduce((best, worker) => (worker.load < best.load ? worker : best));
      if (idlest.load >= BATCHES_PER_WORKER) return;
      void send(idlest, takeBatch());
    }
  }

  function schedule(tasks: Task[]): void {
    if (tasks.reduce((sum, { ids }) => sum + ids.length, 0) >= settings.batch_tokens) dispatch();
    if (scheduled) return;
    scheduled = true;
    const close = (): void => {
      scheduled = false;
      dispatch();
    };
    if (settings.batch_wait_ms > 0) setTimeout(close, settings.batch_wait_ms);
    else setImmediate(close);
  }

  async function run(
    model: string,
    sequences: Sequence[],
    { signal, outputs }: RunOptions = {},
  ): Promise<Outputs[]> {
    signal?.throwIfAborted();
    if (sequences.length === 0) return [];
    livingWorkers();
    const wouldOverflow =
      sequences.length > 1 && line.size > 0 && waitingSequences + sequences.length > MAX_WAITING_SEQUENCES;
    if (line.size >= settings.max_waiting || wouldOverflow) {
      throw new SluiceError('overloaded', 'Too much text is waiting for the models.', {
        retryAfterSeconds: 1,
      });
    }
    return new Promise((resolve, reject) => {
      const abort = (): void => request.settle(signal?.reason);
      const request: Request = {
        tasks: sequences.map(({ ids, typeIds }) => ({ model, ids, typeIds, outputs })),
        unsent: [...sequences.keys()].reverse(),
        results: [],
        owed: sequences.length,
        crashes: 0,
        settle(error) {
          signal?.removeEventListener('abort', abort);
          line.delete(request);
          waitingSequences -= request.unsent.splice(0).length;
          request.owed = 0;
          if (error) reject(error);
          else resolve(request.results);
        },
      };
      signal?.addEventListener('abort', abort);
      waitingSequences += sequences.length;
      line.add(request);
      schedule(request.tasks);
    });
  }

  return {
    run,
    isBusy: () => performance.now() - lastFinishedAt < BUSY_WITHIN_MS,
    async warm(model, sequence) {
      const replies = await Promise.all(
        livingWorkers().map((worker) => worker.run([{ model, ...sequence }])),
      ).catch((cause: unknown) => {
        throw new SluiceError(
          'model_broken',
          `ONNX Runtime (${runtime}, ${provider}) could not be started.`,
          { cause },
        );
      });
      for (const [result] of replies) outputsOf(result, model);
    },
    async close() {
      closed = true;
      for (const request of line)
        request.settle(new SluiceError('screening_failed', 'The models have been shut down.'));
      for (const worker of workers) worker.stop();
    },
  };
}
