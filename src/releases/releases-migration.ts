import type { Migration } from '../store/store.js';
import type { ReleaseState } from './release.js';

declare module '../store/tables.js' {
  interface Tables {
    releases: {
      tenant: string;
      number: number;
      state: ReleaseState;
      /** As written, comments and all. Never changes. */
      source: string;
      note: string;
      author: string;
      approver: string | null;
      /** The last gate's report, as JSON. */
      gate: string | null;
      /** The canary's settings, as JSON. */
      canary: string | null;
      /** The release that was live before this one; null for the platform's policy. */
      previous: number | null;
      reason: string | null;
      created_at: number;
      updated_at: number;
    };
    rollout_counts: { tenant: string; number: number; name: string; count: number };
    shadow_disagreements: {
      decision_id: string;
      tenant: string;
      number: number;
      live: string;
      candidate: string;
    };
    incidents: {
      id: string;
      /** Null for every tenant. */
      tenant: string | null;
      category: string;
      review_threshold: number;
      block_threshold: number;
      reason: string;
      expires_at: number;
    };
    evaluation_cases: {
      id: string;
      tenant: string;
      suite: string;
      decision_id: string | null;
      created_at: number;
    };
  }
}

export const releasesMigration: Migration = {
  name: 'releases-1',
  async up({ schema }) {
    await schema
      .createTable('releases')
      .addColumn('tenant', 'text', (column) => column.notNull())
      .addColumn('number', 'integer', (column) => column.notNull())
      .addColumn('state', 'text', (column) => column.notNull())
      .addColumn('source', 'text', (column) => column.notNull())
      .addColumn('note', 'text', (column) => column.notNull())
      .addColumn('author', 'text', (column) => column.notNull())
      .addColumn('approver', 'text')
      .addColumn('gate', 'text')
      .addColumn('canary', 'text')
      .addColumn('previous', 'integer')
      .addColumn('reason', 'text')
      .addColumn('created_at', 'bigint', (column) => column.notNull())
      .addColumn('updated_at', 'bigint', (column) => column.notNull())
      .addPrimaryKeyConstraint('releases_pkey', ['tenant', 'number'])
      .execute();
    await schema
      .createTable('rollout_counts')
      .addColumn('tenant', 'text', (column) => column.notNull())
      .addColumn('number', 'integer', (column) => column.notNull())
      .addColumn('name', 'text', (column) => column.notNull())
      .addColumn('count', 'bigint', (column) => column.notNull())
      .addPrimaryKeyConstraint('rollout_counts_pkey', ['tenant', 'number', 'name'])
      .execute();
    await schema
      .createTable('shadow_disagreements')
      .addColumn('tenant', 'text', (column) => column.notNull())
      .addColumn('number', 'integer', (column) => column.notNull())
      .addColumn('decision_id', 'text', (column) => column.notNull())
      .addColumn('live', 'text', (column) => column.notNull())
      .addColumn('candidate', 'text', (column) => column.notNull())
      .addPrimaryKeyConstraint('shadow_disagreements_pkey', ['tenant', 'number', 'decision_id'])
      .execute();
    await schema
      .createTable('incidents')
      .addColumn('id', 'text', (column) => column.primaryKey())
      .addColumn('tenant', 'text')
      .addColumn('category', 'text', (column) => column.notNull())
      .addColumn('review_threshold', 'double precision', (column) => column.notNull())
      .addColumn('block_threshold', 'double precision', (column) => column.notNull())
      .addColumn('reason', 'text', (column) => column.notNull())
      .addColumn('expires_at', 'bigint', (column) => column.notNull())
      .execute();
    await schema
      .createTable('evaluation_cases')
      .addColumn('id', 'text', (column) => column.primaryKey())
      .addColumn('tenant', 'text', (column) => column.notNull())
      .addColumn('suite', 'text', (column) => column.notNull())
      .addColumn('decision_id', 'text')
      .addColumn('created_at', 'bigint', (column) => column.notNull())
      .execute();
    await schema
      .createIndex('evaluation_cases_by_suite')
      .on('evaluation_cases')
      .columns(['tenant', 'suite'])
      .execute();
  },
};
