import type { Migration } from '../store/store.js';

declare module '../store/tables.js' {
  interface Tables {
    content_keys: { tenant: string; generation: number; wrapped: Buffer; created_at: number };
    contents: {
      id: string;
      tenant: string;
      generation: number;
      sealed: Buffer;
      user_ref: string | null;
      /** 1 while a legal hold keeps it past its retention and its owner's wishes. */
      held: number;
      expires_at: number;
    };
  }
}

export const contentMigration: Migration = {
  name: 'content-1',
  async up({ schema }) {
    await schema
      .createTable('content_keys')
      .addColumn('tenant', 'text', (column) => column.notNull())
      .addColumn('generation', 'integer', (column) => column.notNull())
      .addColumn('wrapped', 'bytea', (column) => column.notNull())
      .addColumn('created_at', 'bigint', (column) => column.notNull())
      .addPrimaryKeyConstraint('content_keys_pkey', ['tenant', 'generation'])
      .execute();
    await schema
      .createTable('contents')
      .addColumn('id', 'text', (column) => column.primaryKey())
      .addColumn('tenant', 'text', (column) => column.notNull())
      .addColumn('generation', 'integer', (column) => column.notNull())
      .addColumn('user_ref', 'text')
      .addColumn('held', 'integer', (column) => column.notNull())
      .addColumn('expires_at', 'bigint', (column) => column.notNull())
      .addColumn('sealed', 'bytea', (column) => column.notNull())
      .execute();
    await schema.createIndex('contents_by_expiry').on('contents').columns(['held', 'expires_at']).execute();
    await schema.createIndex('contents_by_user').on('contents').columns(['tenant', 'user_ref']).execute();
  },
};
