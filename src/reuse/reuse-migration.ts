import type { Migration } from '../store/store.js';

declare module '../store/tables.js' {
  interface Tables {
    fingerprints: {
      digest: string;
      tenant: string;
      simhash: string | null;
      case_id: string;
      created_at: number;
    };
    cache_markers: { tenant: string; marker: string };
  }
}

export const reuseMigration: Migration = {
  name: 'reuse-1',
  async up({ schema }) {
    await schema
      .createTable('fingerprints')
      .addColumn('digest', 'text', (column) => column.primaryKey())
      .addColumn('tenant', 'text', (column) => column.notNull())
      .addColumn('simhash', 'text')
      .addColumn('case_id', 'text', (column) => column.notNull())
      .addColumn('created_at', 'bigint', (column) => column.notNull())
      .execute();
    await schema.createIndex('fingerprints_by_time').on('fingerprints').column('created_at').execute();
    await schema.createIndex('fingerprints_by_case').on('fingerprints').column('case_id').execute();
    await schema
      .createTable('cache_markers')
      .addColumn('tenant', 'text', (column) => column.primaryKey())
      .addColumn('marker', 'text', (column) => column.notNull())
      .execute();
  },
};
