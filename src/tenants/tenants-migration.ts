import type { Migration } from '../store/store.js';
import type { Caller } from './caller.js';

export interface TenantRow {
  id: string;
  name: string | null;
  region: string | null;
  created_at: number;
}

export interface KeyRow {
  id: string;
  tenant: string;
  role: Caller['role'];
  name: string | null;
  hash: string;
  /** Requests a second. */
  rate_limit: number | null;
  created_at: number;
  revoked_at: number | null;
}

declare module '../store/tables.js' {
  interface Tables {
    tenants: TenantRow;
    api_keys: KeyRow;
  }
}

export const tenantsMigration: Migration = {
  name: 'tenants-1',
  async up({ schema }) {
    await schema
      .createTable('tenants')
      .addColumn('id', 'text', (column) => column.primaryKey())
      .addColumn('name', 'text')
      .addColumn('region', 'text')
      .addColumn('created_at', 'bigint', (column) => column.notNull())
      .execute();
    await schema
      .createTable('api_keys')
      .addColumn('id', 'text', (column) => column.primaryKey())
      .addColumn('tenant', 'text', (column) => column.notNull())
      .addColumn('role', 'text', (column) => column.notNull())
      .addColumn('name', 'text')
      .addColumn('hash', 'text', (column) => column.notNull().unique())
      .addColumn('rate_limit', 'integer')
      .addColumn('created_at', 'bigint', (column) => column.notNull())
      .addColumn('revoked_at', 'bigint')
      .execute();
  },
};
