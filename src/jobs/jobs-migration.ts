import type { Migration } from '../store/store.js';

export const JOB_STATUSES = ['pending', 'done', 'failed'] as const;

export interface JobRow {
  id: string;
  queue: string;
  tenant: string;
  status: (typeof JOB_STATUSES)[number];
  /** Encrypted, and erased when the job ends. */
  payload: Buffer | null;
  /** Encrypted. */
  result: Buffer | null;
  error: string | null;
  /** Also the lease's token: only the latest attempt may renew or finish the job. */
  attempts: number;
  /** When it may next be claimed. A claim moves this to the end of its lease. */
  run_at: number;
  created_at: number;
  finished_at: number | null;
}

declare module '../store/tables.js' {
  interface Tables {
    jobs: JobRow;
    periodic_tasks: { name: string; run_at: number };
  }
}

export const jobsMigration: Migration = {
  name: 'jobs-1',
  async up({ schema }) {
    await schema
      .createTable('jobs')
      .addColumn('id', 'text', (column) => column.primaryKey())
      .addColumn('queue', 'text', (column) => column.notNull())
      .addColumn('tenant', 'text', (column) => column.notNull())
      .addColumn('status', 'text', (column) => column.notNull())
      .addColumn('error', 'text')
      .addColumn('attempts', 'integer', (column) => column.notNull())
      .addColumn('run_at', 'bigint', (column) => column.notNull())
      .addColumn('created_at', 'bigint', (column) => column.notNull())
      .addColumn('finished_at', 'bigint')
      .addColumn('result', 'bytea')
      .addColumn('payload', 'bytea')
      .execute();
    await schema.createIndex('jobs_due').on('jobs').columns(['status', 'queue', 'run_at']).execute();
    await schema
      .createTable('periodic_tasks')
      .addColumn('name', 'text', (column) => column.primaryKey())
      .addColumn('run_at', 'bigint', (column) => column.notNull())
      .execute();
  },
};
