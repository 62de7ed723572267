import type { SelectQueryBuilder } from 'kysely';
import { DAY, HOUR, MINUTE } from '../clock.js';
import type { Source } from '../detectors/screen-context.js';
import type { Verdict } from '../screening/verdict.js';
import { repeat } from '../store/repeat.js';
import type { Store, Tx } from '../store/store.js';
import type { Tables } from '../store/tables.js';
import { add, type Counts, countDecision } from './counts.js';

const FLUSH_MS = 2000;
const ROWS_AT_ONCE = 1000;
/** Each span's bucket length, and how long its buckets are kept. */
const KEPT = new Map([
  [MINUTE, 2 * DAY],
  [HOUR, 40 * DAY],
  [DAY, 800 * DAY],
]);

export interface Period {
  tenant: string;
  from: number;
  to: number;
}

/** Running counts for each tenant, so that no chart or report has to read the decisions themselves. */
export interface Rollups {
  count(tenant: string, verdict: Verdict, source: Source): void;
  /** Over the buckets that start in the period, of the finest span that suits its length. */
  sum(period: Period): Promise<Counts>;
  /** The actions in each of those buckets, empty ones included. */
  series(period: Period): Promise<{ at: number; actions: Record<string, number> }[]>;
  flush(): Promise<void>;
  prune(): Promise<void>;
  stop(): Promise<void>;
}

const floorTo = (time: number, span: number): number => time - (time % span);

export function createRollups(store: Store): Rollups {
  const { db, clock, logger } = store;
  /** By minute, then by tenant. */
  let pending = new Map<number, Map<string, Counts>>();

  function countsAt(minute: number, tenant: string): Counts {
    const tenants = pending.get(minute) ?? new Map<string, Counts>();
    const counts = tenants.get(tenant) ?? new Map();
    pending.set(minute, tenants.set(tenant, counts));
    return counts;
  }

  async function write(tx: Tx, minute: number, tenants: Map<string, Counts>): Promise<void> {
    // Replicas write the same rows. One order for all keeps them from deadlocking.
    const rows = [...tenants.keys()]
      .sort()
      .flatMap((tenant) =>
        [...KEPT.keys()].flatMap((span) =>
          [...(tenants.get(tenant) ?? [])]
            .sort()
            .map(([name, count]) => ({ tenant, span, at: floorTo(minute, span), name, count })),
        ),
      );
    for (let start = 0; start < rows.length; start += ROWS_AT_ONCE) {
      await tx
        .insertInto('rollups')
        .values(rows.slice(start, start + ROWS_AT_ONCE))
        .onConflict((conflict) =>
          conflict
            .columns(['tenant', 'span', 'at', 'name'])
            .doUpdateSet((row) => ({ count: row('rollups.count', '+', row.ref('excluded.count')) })),
        )
        .execute();
    }
  }

  async function flush(): Promise<void> {
    const taken = pending;
    pending = new Map();
    try {
      for (const [minute, tenants] of taken) {
        await store.transaction((tx) => write(tx, minute, tenants));
        taken.delete(minute);
      }
    } finally {
      for (const [minute, tenants] of taken) {
        for (const [tenant, counts] of tenants)
          for (const [name, count] of counts) add(countsAt(minute, tenant), name, count);
      }
    }
  }

  function spanFor({ from, to }: Period): number {
    const isKept = (span: number): boolean => from >= clock() - (KEPT.get(span) ?? 0);
    if (to - from <= 3 * HOUR && isKept(MINUTE)) return MINUTE;
    return to - from <= 3 * DAY && isKept(HOUR) ? HOUR : DAY;
  }

  function buckets(period: Period): SelectQueryBuilder<Tables, 'rollups', object> {
    const { tenant, from, to } = period;
    return db
      .selectFrom('rollups')
      .where((row) => row.and({ tenant, span: spanFor(period) }))
      .where('at', '>=', from)
      .where('at', '<', to);
  }

  const flushing = repeat({ name: 'Saving rollups', everyMs: FLUSH_MS, logger, run: flush });

  return {
    flush: flushing.now,
    stop: () => flushing.now().then(flushing.stop),
    count: (tenant, verdict, source) =>
      countDecision(countsAt(floorTo(clock(), MINUTE), tenant), verdict, source),
    async sum(period) {
      const rows = await buckets(period)
        .select((row) => ['name', row.fn.sum('count').as('count')])
        .groupBy('name')
        .execute();
      return new Map(rows.map(({ name, count }) => [name, Number(count)]));
    },
    async series(period) {
      const span = spanFor(period);
      const rows = await buckets(period)
        .select(['at', 'name', 'count'])
        .where('name', 'like', 'action:%')
        .execute();
      const points = new Map<number, Record<string, number>>();
      for (let at = Math.ceil(period.from / span) * span; at < period.to; at += span) points.set(at, {});
      for (const { at, name, count } of rows)
        points.set(at, { ...points.get(at), [name.slice('action:'.length)]: count });
      return Array.from(points, ([at, actions]) => ({ at, actions }));
    },
    async prune() {
      for (const [span, kept] of KEPT)
        await db
          .deleteFrom('rollups')
          .where('span', '=', span)
          .where('at', '<', clock() - kept)
          .execute();
    },
  };
}
