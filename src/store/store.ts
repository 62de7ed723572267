import type { Kysely, Transaction } from 'kysely';
import type { Logger } from 'pino';
import type { Clock } from '../clock.js';
import type { ChangeFeed } from './change-feed.js';
import type { Tables } from './tables.js';

export type Dialect = 'sqlite' | 'postgres';
export type Db = Kysely<Tables>;
export type Tx = Transaction<Tables>;

export interface Migration {
  /** Stored for good. A released migration is never edited; a new one follows it. */
  name: string;
  up(tx: Tx, dialect: Dialect): Promise<void>;
}

/** Queries throw `store_unavailable` while the database is down or full, and `conflict` on a duplicate key. */
export interface Store {
  db: Db;
  dialect: Dialect;
  clock: Clock;
  logger: Logger;
  changes: ChangeFeed;
  /** SQLite has one writer, so `work` must write through `tx` alone and never wait for the network. */
  transaction<Result>(work: (tx: Tx) => Promise<Result>): Promise<Result>;
  /** 32 bytes from the master secret, the same on every replica. */
  deriveKey(purpose: string): Buffer;
  close(): Promise<void>;
}
