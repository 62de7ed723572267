import type { Command } from 'commander';
import { SluiceError } from '../errors.js';
import type { Store } from './store.js';
import { dataDirOf, type StoreFlags, useStore, withStoreOptions } from './use-store.js';

async function move(from: Store, dataDir: string, database: string): Promise<void> {
  const { addPartitions, weekOf } = await import('../audit/partitions.js');
  const { verifyRecord } = await import('../audit/verify.js');
  const { moveStore } = await import('./move-store.js');
  const { openStore } = await import('./open-store.js');
  const to = await openStore({ dataDir, database, logger: from.logger });
  try {
    const counts = await moveStore({
      from,
      to,
      async prepare(tx, table, rows) {
        if (table === 'decisions')
          await addPartitions(tx, new Set(rows.map((row) => weekOf(Number(row.created_at)))));
      },
    });
    for (const [table, count] of Object.entries(counts)) console.log(`${table}: ${count} rows`);
    if (!(await verifyRecord(to)).ok) {
      throw new SluiceError(
        'audit_failed',
        'The rows were copied, but the record does not verify. Run sluice audit verify on both.',
      );
    }
    console.log('The record verifies. Serve with --database, and give every replica the same master key.');
  } finally {
    await to.close();
  }
}

export function addStoreCommand(program: Command): void {
  const command = program.command('store').description('back up the store, or move it to PostgreSQL');

  withStoreOptions(command.command('backup <folder>'))
    .description('copy the embedded store, while it serves, into a new data folder')
    .action(async (to: string, flags: StoreFlags) => {
      const { backUpStore } = await import('./back-up-store.js');
      await useStore(flags, (store) => backUpStore(store, { dataDir: dataDirOf(flags), to }));
      console.log(`Backed up. To restore, serve with --data ${to}.`);
    });

  withStoreOptions(command.command('move'))
    .description('copy the embedded store of a stopped server to the empty PostgreSQL database of --database')
    .action(async ({ data, database = process.env.SLUICE_DATABASE }: StoreFlags) => {
      if (!database) throw new SluiceError('invalid_config', 'Name the target with --database postgres://….');
      await useStore({ data, database: '' }, (from) => move(from, dataDirOf({ data }), database));
    });
}
