import { setImmediate as nextTurn } from 'node:timers/promises';
import { z } from 'zod';
import { SYSTEM_ACTOR } from '../audit/append-event.js';
import { hasErrorCode } from '../errors.js';
import type { Alerts } from '../monitoring/alerts.js';
import { isFlagged } from '../policy/actions.js';
import type { Policy } from '../policy/policy.js';
import type { Screener } from '../screening/screener.js';
import type { Screened, Session } from '../screening/session.js';
import { percent } from '../statistics/format-rate.js';
import { type Proportion, proportion, proportionSchema } from '../statistics/proportion.js';
import { repeat } from '../store/repeat.js';
import type { Store } from '../store/store.js';
import type { Tables } from '../store/tables.js';
import type { Lifecycle } from './lifecycle.js';
import type { Canary } from './release.js';
import type { Candidate, ServingPolicies } from './serving-policies.js';

const FLUSH_MS = 1000;
/** Shadow work beyond this is skipped and counted, so that it never queues in front of live traffic. */
const MAX_SHADOWS_AT_ONCE = 2;
const MAX_SHADOW_TEXT = 32_768;
const DISAGREEMENTS_KEPT_PER_FLUSH = 5;
const DISAGREEMENTS_SHOWN = 100;
const CHANGE = 'change:';

export const rolloutReportSchema = z.object({
  shadow: z.object({
    disagreement: proportionSchema,
    skipped: z.int().describe('Decisions that were not shadowed: media, very long text, or a busy moment.'),
    changes: z.record(z.string(), z.int()).describe('Counts by `live action>candidate action`.'),
    examples: z.array(z.object({ decision_id: z.string(), live: z.string(), candidate: z.string() })),
  }),
  canary: z.object({ block_rate: proportionSchema }),
});

export type RolloutReport = z.output<typeof rolloutReportSchema>;

export interface Rollout {
  /** Call after each recorded decision. It returns at once. */
  observe(session: Pick<Session, 'tenant' | 'policy'>, screened: Screened, decisionId: string): void;
  report(tenant: string, number: number): Promise<RolloutReport>;
  stop(): Promise<void>;
}

export interface RolloutOptions {
  store: Store;
  policies: ServingPolicies;
  lifecycle: Lifecycle;
  screener: Screener;
  alerts: Alerts;
}

interface Tally {
  counts: Map<string, number>;
  disagreements: Tables['shadow_disagreements'][];
}

/** Watches candidates on live traffic: scores the shadow, and rolls back a canary that leaves its band. */
export function watchRollouts({ store, policies, lifecycle, screener, alerts }: RolloutOptions): Rollout {
  const { db } = store;
  let tallies = new Map<Candidate, Tally>();
  const recent = new WeakMap<Policy, Proportion>();
  let shadowing = 0;

  function count(candidate: Candidate, name: string): Tally {
    const tally: Tally = tallies.get(candidate) ?? { counts: new Map(), disagreements: [] };
    tallies.set(candidate, tally);
    tally.counts.set(name, (tally.counts.get(name) ?? 0) + 1);
    return tally;
  }

  async function shadow(
    candidate: Candidate,
    { text, context, verdict }: Screened,
    decisionId: string,
  ): Promise<void> {
    await nextTurn();
    const { tenant, number } = candidate;
    const { result } = await screener.screen(
      { tenant, text, context, policy: policies.scoped(candidate.policy, tenant, context) },
      { skipCache: true },
    );
    count(candidate, 'shadowed');
    const live = verdict.result.action;
    if (result.action === live) return;
    const { disagreements } = count(candidate, `${CHANGE}${live}>${result.action}`);
    if (disagreements.length >= DISAGREEMENTS_KEPT_PER_FLUSH || verdict.route === 'restricted') return;
    disagreements.push({ tenant, number, decision_id: decisionId, live, candidate: result.action });
  }

  async function read(tenant: string, number: number): Promise<RolloutReport> {
    const rows = await db
      .selectFrom('rollout_counts')
      .selectAll()
      .where((row) => row.and({ tenant, number }))
      .execute();
    const total = (name: string): number => rows.find((row) => row.name === name)?.count ?? 0;
    const changes = rows.filter(({ name }) => name.startsWith(CHANGE));
    const examples = await db
      .selectFrom('shadow_disagreements')
      .select(['decision_id', 'live', 'candidate'])
      .where((row) => row.and({ tenant, number }))
      .orderBy('decision_id', 'desc')
      .limit(DISAGREEMENTS_SHOWN)
      .execute();
    return {
      shadow: {
        disagreement: proportion(
          changes.reduce((sum, row) => sum + row.count, 0),
          total('shadowed'),
        ),
        skipped: total('skipped'),
        changes: Object.fromEntries(changes.map((row) => [row.name.slice(CHANGE.length), row.count])),
        examples,
      },
      canary: { block_rate: proportion(total('blocked'), total('served')) },
    };
  }

  /** The latest stretch of this replica's decisions, where it is surely outside the band that the total is still in. */
  function recentBreach(candidate: Candidate, canary: Canary, { counts }: Tally): Proportion | undefined {
    const { count: blocked = 0, of: served = 0 } = recent.get(candidate.policy) ?? {};
    const stretch = proportion(blocked + (counts.get('blocked') ?? 0), served + (counts.get('served') ?? 0));
    recent.set(candidate.policy, stretch.of < canary.min_decisions ? stretch : proportion(0, 0));
    const isOutside = stretch.low > canary.max_block_rate || stretch.high < canary.min_block_rate;
    return stretch.of >= canary.min_decisions && isOutside ? stretch : undefined;
  }

  async function enforceBand(candidate: Candidate, tally: Tally): Promise<void> {
    const {
      tenant,
      number,
      policy: { version },
    } = candidate;
    const current = policies.candidate(tenant);
    if (current?.number !== number || !current.canary) return;
    const { min_block_rate: min, max_block_rate: max, min_decisions: enough } = current.canary;
    const { rate, of } =
      recentBreach(candidate, current.canary, tally) ?? (await read(tenant, number)).canary.block_rate;
    if (rate === null || of < enough || (rate >= min && rate <= max)) return;
    const reason = `Its block rate of ${percent(rate)} over ${of} decisions left the band of ${percent(min)} to ${percent(max)}.`;
    try {
      await lifecycle.rollBack({ tenant, keyId: SYSTEM_ACTOR }, version, reason);
      alerts.raise({
        kind: 'canary_rolled_back',
        subject: version,
        tenant,
        severity: 'error',
        summary: `${version} was rolled back. ${reason}`,
      });
    } catch (error) {
      // Another replica was quicker.
      if (!hasErrorCode(error, 'conflict')) throw error;
    }
  }

  async function flush(): Promise<void> {
    const taken = tallies;
    tallies = new Map();
    for (const [candidate, tally] of taken) {
      const { counts, disagreements } = tally;
      const { tenant, number } = candidate;
      await db
        .insertInto('rollout_counts')
        .values([...counts].sort().map(([name, count]) => ({ tenant, number, name, count })))
        .onConflict((conflict) =>
          conflict
            .columns(['tenant', 'number', 'name'])
            .doUpdateSet((row) => ({ count: row('rollout_counts.count', '+', row.ref('excluded.count')) })),
        )
        .execute();
      if (disagreements.length > 0)
        await db.insertInto('shadow_disagreements').values(disagreements).execute();
      await enforceBand(candidate, tally);
    }
  }

  const flushing = repeat({ name: 'Counting rollouts', everyMs: FLUSH_MS, logger: store.logger, run: flush });

  return {
    stop: () => flushing.now().then(flushing.stop),
    report: (tenant, number) => flushing.now().then(() => read(tenant, number)),
    observe({ tenant, policy }, screened, decisionId) {
      const candidate = policies.candidate(tenant);
      if (!candidate || screened.verdict.failedClosed) return;
      if (candidate.canary) {
        if (policy.version !== candidate.policy.version) return;
        count(candidate, 'served');
        if (isFlagged(screened.verdict.result.action)) count(candidate, 'blocked');
      } else if (
        shadowing >= MAX_SHADOWS_AT_ONCE ||
        screened.attachments?.length ||
        screened.text.length > MAX_SHADOW_TEXT
      ) {
        count(candidate, 'skipped');
      } else {
        shadowing++;
        shadow(candidate, screened, decisionId)
          .catch(() => count(candidate, 'skipped'))
          .finally(() => shadowing--);
      }
    },
  };
}
