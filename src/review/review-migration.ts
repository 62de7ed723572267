import type { Migration } from '../store/store.js';
import type { CaseKind, CaseRoute, CaseStatus, Resolution } from './case.js';

declare module '../store/tables.js' {
  interface Tables {
    cases: {
      id: string;
      tenant: string;
      decision_id: string;
      kind: CaseKind;
      route: CaseRoute;
      /** An index into SEVERITIES, so lower goes first. */
      priority: number;
      status: CaseStatus;
      /** 1 where the pipeline flagged the content. */
      flagged: number;
      /** What was settled when the case opened, as JSON. */
      terms: string;
      created_at: number;
      due_at: number;
      /** 1 once the missed deadline has been dealt with. */
      late: number;
      claimed_by: string | null;
      lease_until: number;
      resolution: Resolution | null;
      resolved_by: string | null;
      resolved_at: number | null;
    };
    exposures: { reviewer: string; day: number; case_id: string };
  }
}

export const reviewMigration: Migration = {
  name: 'review-1',
  async up({ schema }) {
    await schema
      .createTable('cases')
      .addColumn('id', 'text', (column) => column.primaryKey())
      .addColumn('tenant', 'text', (column) => column.notNull())
      .addColumn('decision_id', 'text', (column) => column.notNull())
      .addColumn('kind', 'text', (column) => column.notNull())
      .addColumn('route', 'text', (column) => column.notNull())
      .addColumn('priority', 'integer', (column) => column.notNull())
      .addColumn('status', 'text', (column) => column.notNull())
      .addColumn('flagged', 'integer', (column) => column.notNull())
      .addColumn('created_at', 'bigint', (column) => column.notNull())
      .addColumn('due_at', 'bigint', (column) => column.notNull())
      .addColumn('late', 'integer', (column) => column.notNull())
      .addColumn('claimed_by', 'text')
      .addColumn('lease_until', 'bigint', (column) => column.notNull())
      .addColumn('resolution', 'text')
      .addColumn('resolved_by', 'text')
      .addColumn('resolved_at', 'bigint')
      .addColumn('terms', 'text', (column) => column.notNull())
      .addUniqueConstraint('cases_once_per_decision', ['decision_id', 'kind'])
      .execute();
    await schema
      .createIndex('cases_in_order')
      .on('cases')
      .columns(['status', 'tenant', 'priority', 'due_at'])
      .execute();
    await schema.createIndex('cases_by_time').on('cases').columns(['tenant', 'created_at']).execute();
    await schema
      .createTable('exposures')
      .addColumn('reviewer', 'text', (column) => column.notNull())
      .addColumn('day', 'integer', (column) => column.notNull())
      .addColumn('case_id', 'text', (column) => column.notNull())
      .addPrimaryKeyConstraint('exposures_pkey', ['reviewer', 'day', 'case_id'])
      .execute();
  },
};
