import type { Migration } from './store.js';

export const storeMigration: Migration = {
  name: 'store-1',
  async up({ schema }) {
    await schema
      .createTable('store_settings')
      .addColumn('name', 'text', (column) => column.primaryKey())
      .addColumn('value', 'text', (column) => column.notNull())
      .execute();
    await schema
      .createTable('changes')
      .addColumn('topic', 'text', (column) => column.primaryKey())
      .addColumn('version', 'bigint', (column) => column.notNull())
      .execute();
  },
};
