/**
 * Every table. A feature declares its own beside its migration. Columns are `text` (JSON too), `integer`
 * (0 or 1 for a flag), `bigint` (milliseconds for a time), `double precision` or `bytea`, which both
 * databases return alike.
 *
 * @example
 * declare module '../store/tables.js' {
 *   interface Tables {
 *     notes: { id: string; created_at: number };
 *   }
 * }
 */
export interface Tables {
  migrations: { name: string; applied_at: number };
  store_settings: { name: string; value: string };
  changes: { topic: string; version: number };
}
