import { createHmac, randomUUID } from 'node:crypto';
import { HOUR } from '../clock.js';
import type { ScreenContext } from '../detectors/screen-context.js';
import type { Precedent } from '../policy/objections.js';
import type { Store, Tx } from '../store/store.js';
import { createBloomFilter } from './bloom-filter.js';
import { type Fingerprint, fingerprintOf } from './fingerprint.js';
import { createSimhashIndex, type SimhashIndex } from './simhash.js';

const TOPIC = 'fingerprints';
const MAX_CANDIDATES = 20;

/** Content that a tenant's reviewers have confirmed as bad. */
export interface ConfirmedBad {
  find(
    tenant: string,
    normalised: string,
    context: ScreenContext,
  ): Promise<Precedent | undefined> | undefined;
  add(tx: Tx, tenant: string, fingerprint: Fingerprint, caseId: string): Promise<void>;
  /** Removes this fingerprint and any that these cases left, and clears the tenant's cache on every replica. */
  overturn(tx: Tx, tenant: string, fingerprint: Fingerprint | undefined, caseIds: string[]): Promise<void>;
  /** Calls back now and whenever a tenant's cache is to be cleared. */
  onCacheCleared(drop: (tenant: string, marker: string) => void): Promise<void>;
}

/** Memory only says where to look. The store has the last word, so a removal holds at once everywhere. */
export async function loadConfirmedBad(store: Store): Promise<ConfirmedBad> {
  const { db, clock, changes } = store;
  const secret = store.deriveKey('fingerprints');
  const keyed = (tenant: string, { digest }: Fingerprint): Buffer =>
    createHmac('sha256', secret).update(`${tenant} ${digest}`).digest();
  const bloom = createBloomFilter();
  const indexes = new Map<string, SimhashIndex>();
  let recentlyLoaded = new Set<string>();
  let loadedAt = 0;

  await changes.subscribe(TOPIC, async () => {
    const startedAt = clock();
    // The overlap allows for transactions in flight, and for replicas whose clocks differ.
    const rows = await db
      .selectFrom('fingerprints')
      .selectAll()
      .where('created_at', '>', loadedAt - HOUR)
      .execute();
    for (const { digest, tenant, simhash } of rows.filter(({ digest }) => !recentlyLoaded.has(digest))) {
      const index = indexes.get(tenant) ?? createSimhashIndex();
      indexes.set(tenant, index);
      bloom.add(Buffer.from(digest, 'hex'));
      if (simhash) index.add(Buffer.from(simhash, 'hex'), digest);
    }
    recentlyLoaded = new Set(rows.map(({ digest }) => digest));
    loadedAt = startedAt;
  });

  async function confirm(candidates: string[], own: string): Promise<Precedent | undefined> {
    const rows = await db
      .selectFrom('fingerprints')
      .select(['digest', 'case_id'])
      .where('digest', 'in', candidates)
      .execute();
    const [best] = candidates.flatMap((digest) => rows.filter((row) => row.digest === digest));
    return best && { caseId: best.case_id, exact: best.digest === own };
  }

  return {
    find(tenant, normalised, context) {
      const index = indexes.get(tenant);
      if (!index) return undefined;
      const fingerprint = fingerprintOf(normalised, context);
      const own = keyed(tenant, fingerprint);
      const near = fingerprint.simhash ? index.near(Buffer.from(fingerprint.simhash, 'hex')) : [];
      const candidates = [
        ...(bloom.mayHold(own) ? [own.toString('hex')] : []),
        ...near.slice(0, MAX_CANDIDATES),
      ];
      return candidates.length > 0 ? confirm(candidates, own.toString('hex')) : undefined;
    },
    async add(tx, tenant, fingerprint, caseId) {
      const digest = keyed(tenant, fingerprint).toString('hex');
      await tx
        .insertInto('fingerprints')
        .values({ digest, tenant, simhash: fingerprint.simhash, case_id: caseId, created_at: clock() })
        .onConflict((conflict) => conflict.doNothing())
        .execute();
      await changes.publish(tx, TOPIC);
    },
    async overturn(tx, tenant, fingerprint, caseIds) {
      const digest = fingerprint ? keyed(tenant, fingerprint).toString('hex') : '';
      await tx
        .deleteFrom('fingerprints')
        .where((row) => row('digest', '=', digest).or('case_id', 'in', caseIds))
        .execute();
      const marker = randomUUID();
      await tx
        .insertInto('cache_markers')
        .values({ tenant, marker })
        .onConflict((conflict) => conflict.column('tenant').doUpdateSet({ marker }))
        .execute();
      await changes.publish(tx, TOPIC);
    },
    onCacheCleared: (drop) =>
      changes.subscribe(TOPIC, async () => {
        for (const { tenant, marker } of await db.selectFrom('cache_markers').selectAll().execute())
          drop(tenant, marker);
      }),
  };
}
