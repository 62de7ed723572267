import type { Logger } from 'pino';
import { repeat } from './repeat.js';
import type { Db, Tx } from './store.js';
import { afterCommit } from './transaction.js';

const POLL_MS = 500;

export interface ChangeFeed {
  /** Tells every replica. This one has reloaded by the time that the transaction resolves. */
  publish(tx: Tx, topic: string): Promise<void>;
  /** Runs `reload` now and after each change. One that fails is tried again while the old state serves. */
  subscribe(topic: string, reload: () => Promise<void>): Promise<void>;
  /** Looks for changes without waiting for the next poll. */
  refresh(): Promise<void>;
  stop(): Promise<void>;
}

interface Subscriber {
  topic: string;
  version: number | undefined;
  reload(): Promise<void>;
}

/** Polls a counter for each topic. Unlike a notification, a counter cannot be missed during an outage. */
export function createChangeFeed(db: Db, logger: Logger): ChangeFeed {
  const subscribers: Subscriber[] = [];

  async function readVersions(): Promise<Map<string, number>> {
    const rows = await db.selectFrom('changes').selectAll().execute();
    return new Map(rows.map(({ topic, version }) => [topic, version]));
  }

  async function poll(): Promise<void> {
    if (subscribers.length === 0) return;
    const versions = await readVersions();
    const reloads = subscribers.map(async (subscriber) => {
      const version = versions.get(subscriber.topic);
      if (version === subscriber.version) return;
      await subscriber.reload();
      subscriber.version = version;
    });
    await Promise.allSettled(reloads);
    await Promise.all(reloads);
  }

  const polling = repeat({ name: 'Reading changes', everyMs: POLL_MS, logger, run: poll });
  return {
    async publish(tx, topic) {
      await tx
        .insertInto('changes')
        .values({ topic, version: 1 })
        .onConflict((conflict) =>
          conflict.column('topic').doUpdateSet((row) => ({ version: row('changes.version', '+', 1) })),
        )
        .execute();
      afterCommit(tx, polling.now);
    },
    async subscribe(topic, reload) {
      const version = (await readVersions()).get(topic);
      await reload();
      subscribers.push({ topic, version, reload });
    },
    refresh: polling.now,
    stop: polling.stop,
  };
}
