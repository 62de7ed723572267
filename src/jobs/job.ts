import { z } from 'zod';
import type { Tx } from '../store/store.js';
import { JOB_STATUSES } from './jobs-migration.js';

export interface Job<Payload> {
  id: string;
  tenant: string;
  payload: Payload;
  /** From 1. */
  attempt: number;
  /** A failure now ends the job. */
  isLastAttempt: boolean;
  /** Aborted at shutdown, and if the lease is lost. */
  signal: AbortSignal;
}

export interface QueueOptions<Payload> {
  name: string;
  /** Jobs at once, on each replica. */
  concurrency: number;
  /** Beyond about this many unfinished jobs, `enqueue` throws `overloaded`. */
  maxPending?: number;
  /** The wait before each retry. A SluiceError that blames the request ends the job at once. */
  retryDelaysMs?: readonly number[];
  /** Runs at least once, so it must bear being repeated. What it returns is kept as the result. */
  run(job: Job<Payload>): Promise<unknown>;
}

export interface NewJob<Payload> {
  tenant: string;
  /** Anything that JSON can hold. */
  payload: Payload;
  id?: string;
  runAt?: number;
}

export interface Queue<Payload> {
  /** Resolves to the job's id. With `tx`, the job exists only if that commits. */
  enqueue(job: NewJob<Payload>, tx?: Tx): Promise<string>;
}

export const jobStateSchema = z.object({
  id: z.string(),
  queue: z.string(),
  status: z.enum(JOB_STATUSES),
  attempts: z.int(),
  result: z.unknown(),
  error: z.object({ code: z.string(), message: z.string() }).nullable().describe('Of the latest attempt.'),
  created_at: z.iso.datetime(),
  finished_at: z.iso.datetime().nullable(),
});

export type JobState = z.output<typeof jobStateSchema>;
