import { setTimeout as sleep } from 'node:timers/promises';
import { ERROR_STATUS, SluiceError } from '../errors.js';
import { loggable } from '../logger.js';
import { repeat } from '../store/repeat.js';
import type { Store } from '../store/store.js';
import type { QueueOptions } from './job.js';
import { type Claim, type JobTable, LEASE_MS, type Outcome } from './job-table.js';

const POLL_MS = 500;
const RETRY_DELAYS_MS = [1000, 5000, 30_000, 120_000, 600_000];
const SHUTDOWN_GRACE_MS = 5000;

export interface RunningQueue {
  wake(): void;
  stop(): Promise<void>;
}

function isWorthRetrying({ code }: SluiceError): boolean {
  return ERROR_STATUS[code] >= 500 || code === 'rate_limited' || code === 'request_timeout';
}

/** Claims a queue's due jobs, keeps their leases while they run, and stores how they ended. */
export function runQueue<Payload>(
  store: Store,
  table: JobTable,
  options: QueueOptions<Payload>,
): RunningQueue {
  const { name, concurrency, retryDelaysMs = RETRY_DELAYS_MS } = options;
  const { logger } = store;
  const running = new Map<Claim, AbortController>();
  const unsettled = new Set<Promise<void>>();

  function failure({ attempts }: Claim, thrown: unknown): Outcome {
    if (!(thrown instanceof SluiceError))
      logger.error({ queue: name, error: loggable(thrown) }, 'A job failed');
    const cause =
      thrown instanceof SluiceError ? thrown : new SluiceError('internal_error', 'The job failed.');
    const error = { code: cause.code, message: cause.message };
    const delay = isWorthRetrying(cause) ? retryDelaysMs[attempts - 1] : undefined;
    return delay === undefined
      ? { status: 'failed', error }
      : { status: 'pending', error, runAt: store.clock() + delay };
  }

  async function attempt(claim: Claim, signal: AbortSignal): Promise<Outcome> {
    const { id, tenant, attempts } = claim;
    try {
      // A job that kills its process never reports a failure, and must not go on killing them.
      if (attempts > retryDelaysMs.length + 2)
        throw new SluiceError('internal_error', 'The job was cut off too often.');
      const payload = table.payloadOf(claim) as Payload;
      const isLastAttempt = attempts > retryDelaysMs.length;
      return {
        status: 'done',
        result: await options.run({ id, tenant, payload, attempt: attempts, isLastAttempt, signal }),
      };
    } catch (error) {
      return failure(claim, error);
    }
  }

  async function work(claim: Claim, signal: AbortSignal): Promise<void> {
    const outcome = await attempt(claim, signal);
    running.delete(claim);
    try {
      if (outcome.status === 'done' || !signal.aborted) await table.settle(claim, outcome);
    } catch (error) {
      logger.error(
        { queue: name, error: loggable(error) },
        "A job's end was not stored, so it will run again",
      );
    }
    void claiming.now();
  }

  async function claimDue(): Promise<void> {
    if (running.size >= concurrency) return;
    for (const claim of await table.claim(name, concurrency - running.size)) {
      const controller = new AbortController();
      running.set(claim, controller);
      const ended: Promise<void> = work(claim, controller.signal).finally(() => unsettled.delete(ended));
      unsettled.add(ended);
    }
  }

  async function renewLeases(): Promise<void> {
    const renewals = Array.from(running, async ([claim, controller]) => {
      if (!(await table.renew(claim))) controller.abort();
    });
    await Promise.all(renewals);
  }

  const claiming = repeat({ name: `Claiming ${name} jobs`, everyMs: POLL_MS, logger, run: claimDue });
  const renewing = repeat({
    name: `Renewing ${name} leases`,
    everyMs: LEASE_MS / 3,
    logger,
    run: renewLeases,
  });

  return {
    wake: () => void claiming.now(),
    async stop() {
      await claiming.stop();
      await Promise.race([Promise.all(unsettled), sleep(SHUTDOWN_GRACE_MS, undefined, { ref: false })]);
      await renewing.stop();
      for (const controller of running.values()) controller.abort();
      // Where the store is down, the lease's end hands the job back instead.
      await Promise.allSettled(Array.from(running.keys(), table.release));
    },
  };
}
