import type { Migration } from '../store/store.js';

export interface EndpointRow {
  id: string;
  tenant: string;
  /** The URL and the secret, encrypted. Many URLs are credentials too. */
  target: Buffer;
  /** A JSON list of types. An empty one takes all. */
  events: string;
  created_at: number;
  disabled_at: number | null;
}

declare module '../store/tables.js' {
  interface Tables {
    webhook_endpoints: EndpointRow;
  }
}

export const webhooksMigration: Migration = {
  name: 'webhooks-1',
  async up({ schema }) {
    await schema
      .createTable('webhook_endpoints')
      .addColumn('id', 'text', (column) => column.primaryKey())
      .addColumn('tenant', 'text', (column) => column.notNull())
      .addColumn('target', 'bytea', (column) => column.notNull())
      .addColumn('events', 'text', (column) => column.notNull())
      .addColumn('created_at', 'bigint', (column) => column.notNull())
      .addColumn('disabled_at', 'bigint')
      .execute();
  },
};
