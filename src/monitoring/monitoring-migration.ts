import type { Migration } from '../store/store.js';

declare module '../store/tables.js' {
  interface Tables {
    /** `span` is the bucket's length and `at` its start. */
    rollups: { tenant: string; span: number; at: number; name: string; count: number };
    alerts: { id: string; tenant: string | null; restricted: number; body: string; created_at: number };
    drift_baselines: { tenant: string; counts: string; created_at: number };
    weekly_reports: { tenant: string; week_start: number };
  }
}

export const monitoringMigration: Migration = {
  name: 'monitoring-1',
  async up({ schema }) {
    await schema
      .createTable('rollups')
      .addColumn('tenant', 'text', (column) => column.notNull())
      .addColumn('span', 'bigint', (column) => column.notNull())
      .addColumn('at', 'bigint', (column) => column.notNull())
      .addColumn('name', 'text', (column) => column.notNull())
      .addColumn('count', 'bigint', (column) => column.notNull())
      .addPrimaryKeyConstraint('rollups_pkey', ['tenant', 'span', 'at', 'name'])
      .execute();
    await schema
      .createTable('alerts')
      .addColumn('id', 'text', (column) => column.primaryKey())
      .addColumn('tenant', 'text')
      .addColumn('restricted', 'integer', (column) => column.notNull())
      .addColumn('body', 'text', (column) => column.notNull())
      .addColumn('created_at', 'bigint', (column) => column.notNull())
      .execute();
    await schema
      .createTable('drift_baselines')
      .addColumn('tenant', 'text', (column) => column.primaryKey())
      .addColumn('counts', 'text', (column) => column.notNull())
      .addColumn('created_at', 'bigint', (column) => column.notNull())
      .execute();
    await schema
      .createTable('weekly_reports')
      .addColumn('tenant', 'text', (column) => column.notNull())
      .addColumn('week_start', 'bigint', (column) => column.notNull())
      .addPrimaryKeyConstraint('weekly_reports_pkey', ['tenant', 'week_start'])
      .execute();
  },
};
