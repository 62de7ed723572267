import { type Dialect, PostgresDialect, type PostgresPoolClient } from 'kysely';
import pg from 'pg';
import { SluiceError } from '../errors.js';
import { toStoreError } from './store-error.js';

const MAX_CONNECTIONS = 10;
const CONNECT_TIMEOUT_MS = 5000;
const QUERY_TIMEOUT_MS = 60_000;
/** Counts, sums and times all fit a double. */
const NUMBER_TYPES: number[] = [pg.types.builtins.INT8, pg.types.builtins.NUMERIC];

/** A dropped connection also fails the query that uses it, which is where it is reported. */
function ignore(): void {}

function adapt(client: pg.PoolClient): PostgresPoolClient {
  let lost: SluiceError | undefined;
  async function query(sql: string, parameters: unknown[]): Promise<pg.QueryResult> {
    if (lost) throw lost;
    try {
      return await client.query(sql, parameters);
    } catch (thrown) {
      const error = toStoreError(thrown);
      if (error instanceof SluiceError && error.code === 'store_unavailable') lost = error;
      throw error;
    }
  }
  // A connection in an unknown state is closed, which also rolls its transaction back.
  return { query, release: () => client.release(lost) } as unknown as PostgresPoolClient;
}

/** A pool that replaces lost connections, so that a restart of the server needs no restart of Sluice. */
export function postgresDialect(url: string): Dialect {
  if (!/^postgres(ql)?:\/\//.test(url)) {
    throw new SluiceError('invalid_config', 'The database URL must begin with postgres://.', {
      param: 'database',
    });
  }
  const pool = new pg.Pool({
    connectionString: url,
    application_name: 'sluice',
    max: MAX_CONNECTIONS,
    keepAlive: true,
    connectionTimeoutMillis: CONNECT_TIMEOUT_MS,
    query_timeout: QUERY_TIMEOUT_MS,
    // A replica that vanishes must not keep its locks.
    idle_in_transaction_session_timeout: QUERY_TIMEOUT_MS,
    types: {
      getTypeParser: (type: number) => (NUMBER_TYPES.includes(type) ? Number : pg.types.getTypeParser(type)),
    },
  });
  pool.on('error', ignore).on('connect', (client) => client.on('error', ignore));

  async function connect(): Promise<PostgresPoolClient> {
    try {
      return adapt(await pool.connect());
    } catch (error) {
      throw toStoreError(error);
    }
  }
  return new PostgresDialect({ pool: { connect, end: () => pool.end() } });
}
