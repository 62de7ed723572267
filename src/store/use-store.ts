import type { Command } from 'commander';
import type { Store } from './store.js';

export interface StoreFlags {
  data?: string;
  database?: string;
}

/** Adds the options that `useStore` reads. */
export function withStoreOptions(command: Command): Command {
  return command
    .option('--data <dir>', 'the data folder (SLUICE_DATA, or .sluice)')
    .option('--database <url>', 'a PostgreSQL URL (SLUICE_DATABASE)');
}

export function dataDirOf({ data }: StoreFlags): string {
  return data || process.env.SLUICE_DATA || '.sluice';
}

/** Opens an existing store for the length of a command. A server may be using it too. */
export async function useStore<Result>(
  flags: StoreFlags,
  work: (store: Store) => Promise<Result>,
): Promise<Result> {
  const { openStore } = await import('./open-store.js');
  const { createLogger } = await import('../logger.js');
  const database = flags.database ?? process.env.SLUICE_DATABASE;
  const store = await openStore({
    dataDir: dataDirOf(flags),
    database,
    logger: createLogger('error'),
    mustExist: true,
  });
  return work(store).finally(store.close);
}
