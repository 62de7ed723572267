// Records decisions without pause, and prints each id once it is told that the decision is durable.
import { createAuditLog } from '../../dist/audit/audit-log.js';
import { createLogger } from '../../dist/logger.js';
import { openStore } from '../../dist/store/open-store.js';

const CALLERS = 50;
const { dataDir, database, decision } = JSON.parse(process.argv[2]);
const audit = createAuditLog({
  store: await openStore({ dataDir, database, logger: createLogger('error'), env: {} }),
});

async function recordForever() {
  while (true) console.log(await audit.record(decision));
}

await Promise.all(Array.from({ length: CALLERS }, recordForever));
