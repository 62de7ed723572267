import type { AuditLog } from '../audit/audit-log.js';
import { SluiceError } from '../errors.js';
import { runGate } from '../evaluation/gate.js';
import { compilePolicy } from '../policy/compile-policy.js';
import type { Policy } from '../policy/policy.js';
import type { Screener } from '../screening/screener.js';
import type { Store, Tx } from '../store/store.js';
import { takeLock } from '../store/transaction.js';
import type { Caller } from '../tenants/caller.js';
import type { Webhooks } from '../webhooks/webhooks.js';
import { checkBounds } from './bounds.js';
import {
  type Canary,
  describeRelease,
  RELEASES_TOPIC,
  type Release,
  type ReleaseRow,
  type ReleaseState,
  requireRelease,
  versionOf,
} from './release.js';
import type { ReleaseSettings } from './release-settings.js';
import type { ServingPolicies } from './serving-policies.js';
import type { Suites } from './suites.js';

export type Actor = Pick<Caller, 'tenant' | 'keyId'>;

const NEXT_STAGE: Partial<Record<ReleaseState, ReleaseState>> = {
  approved: 'shadow',
  shadow: 'canary',
  canary: 'live',
};

export interface Lifecycle {
  /** Throws `invalid_policy` or `policy_out_of_bounds`. */
  check(source: string, version?: string): Policy;
  draft(actor: Actor, source: string, note: string): Promise<Release>;
  gate(actor: Actor, version: string): Promise<Release>;
  approve(actor: Actor, version: string): Promise<Release>;
  /** One stage on. `to` guards against a repeated request going two. */
  promote(
    actor: Actor,
    version: string,
    step: { to?: ReleaseState | undefined; canary: Canary },
  ): Promise<Release>;
  rollBack(actor: Actor, version: string, reason: string): Promise<Release>;
}

export interface LifecycleOptions {
  store: Store;
  audit: AuditLog;
  webhooks: Webhooks;
  policies: ServingPolicies;
  suites: Suites;
  screener: Screener;
  settings: ReleaseSettings;
}

function expectState(row: ReleaseRow, verb: string, allowed: ReleaseState[]): void {
  if (allowed.includes(row.state)) return;
  const ungated = verb !== 'rolled back' && (row.state === 'draft' || row.state === 'refused');
  const message = `${versionOf(row)} is ${row.state.replace('_', ' ')}, and must be ${allowed.join(' or ')} to be ${verb}.`;
  throw new SluiceError(ungated ? 'gate_refused' : 'conflict', message);
}

/** draft → gate → approval → shadow → canary → live, and back. Each step commits with its audit event. */
export function createLifecycle(options: LifecycleOptions): Lifecycle {
  const { store, audit, webhooks, policies, suites, screener, settings } = options;

  function check(source: string, version?: string): Policy {
    const policy = compilePolicy(source, { version });
    checkBounds(policy, policies.platform, settings.bounds);
    return policy;
  }

  function locked<Result>(tenant: string, work: (tx: Tx) => Promise<Result>): Promise<Result> {
    return store.transaction(async (tx) => {
      await takeLock(tx, store.dialect, `releases ${tenant}`);
      return work(tx);
    });
  }

  function inState(tx: Tx, tenant: string, states: ReleaseState[]): Promise<ReleaseRow | undefined> {
    return tx
      .selectFrom('releases')
      .selectAll()
      .where('tenant', '=', tenant)
      .where('state', 'in', states)
      .executeTakeFirst();
  }

  async function move(
    tx: Tx,
    { keyId: actor }: Actor,
    row: ReleaseRow,
    change: Partial<ReleaseRow> & { state: ReleaseState },
  ): Promise<Release> {
    const { tenant, number } = row;
    const update = { ...change, updated_at: store.clock() };
    await tx
      .updateTable('releases')
      .set(update)
      .where((release) => release.and({ tenant, number }))
      .execute();
    const release = describeRelease({ ...row, ...update });
    const { version, state, canary, reason } = release;
    const after = { state, canary, reason };
    await audit.appendEvent(tx, {
      tenant,
      type: `policy.${state}`,
      actor,
      subject: version,
      before: { state: row.state },
      after,
    });
    await webhooks.emit({ tenant, type: `policy.${state}`, data: { version, ...after } }, tx);
    await store.changes.publish(tx, RELEASES_TOPIC);
    return release;
  }

  function step(
    actor: Actor,
    version: string,
    work: (tx: Tx, row: ReleaseRow) => Promise<Release>,
  ): Promise<Release> {
    return locked(actor.tenant, async (tx) => work(tx, await requireRelease(tx, actor.tenant, version)));
  }

  return {
    check,

    async draft({ tenant, keyId: author }, source, note) {
      const { document } = check(source);
      return locked(tenant, async (tx) => {
        const last = await tx
          .selectFrom('releases')
          .select('number')
          .where('tenant', '=', tenant)
          .orderBy('number', 'desc')
          .executeTakeFirst();
        const now = store.clock();
        const unset = { approver: null, gate: null, canary: null, previous: null, reason: null };
        const row: ReleaseRow = {
          ...unset,
          tenant,
          number: (last?.number ?? 0) + 1,
          state: 'draft',
          source,
          note,
          author,
          created_at: now,
          updated_at: now,
        };
        await tx.insertInto('releases').values(row).execute();
        const before = policies.live(tenant).document;
        await audit.appendEvent(tx, {
          tenant,
          type: 'policy.drafted',
          actor: author,
          subject: versionOf(row),
          before,
          after: document,
        });
        return describeRelease(row);
      });
    },

    async gate(actor, version) {
      const { tenant } = actor;
      const gateable: ReleaseState[] = ['draft', 'refused', 'gated', 'approved', 'rolled_back'];
      const row = await requireRelease(store.db, tenant, version);
      expectState(row, 'gated', gateable);
      const report = await runGate({
        screener,
        tenant,
        policy: check(row.source, version),
        live: policies.live(tenant),
        targets: settings.targets,
        golden: await suites.read(tenant, 'golden'),
        regression: await suites.read(tenant, 'regression'),
      });
      return step(actor, version, (tx, current) => {
        expectState(current, 'gated', gateable);
        const state = report.passed ? 'gated' : 'refused';
        return move(tx, actor, current, {
          state,
          gate: JSON.stringify(report),
          approver: null,
          reason: null,
          canary: null,
        });
      });
    },

    approve: (actor, version) =>
      step(actor, version, (tx, row) => {
        expectState(row, 'approved', ['gated']);
        if (settings.second_approver && row.author === actor.keyId) {
          throw new SluiceError('forbidden', 'Someone other than its author must approve this draft.');
        }
        return move(tx, actor, row, { state: 'approved', approver: actor.keyId });
      }),

    promote: (actor, version, { to, canary }) =>
      step(actor, version, async (tx, row) => {
        expectState(row, 'promoted', ['approved', 'shadow', 'canary']);
        const { tenant, number } = row;
        const state = to === 'canary' && row.state === 'canary' ? to : (NEXT_STAGE[row.state] ?? row.state);
        if (to && to !== state)
          throw new SluiceError('conflict', `${version} is ${row.state}, so its next stage is ${state}.`, {
            param: 'to',
          });
        const live = await inState(tx, tenant, ['live']);
        if (describeRelease(row).gate?.baseline !== (live ? versionOf(live) : policies.platform.version)) {
          throw new SluiceError(
            'gate_refused',
            `The live policy has changed since ${version} was gated. Gate it again.`,
          );
        }
        const rival = await inState(tx, tenant, ['shadow', 'canary']);
        if (rival && rival.number !== number) {
          throw new SluiceError(
            'conflict',
            `${versionOf(rival)} is in ${rival.state}. Promote it or roll it back first.`,
          );
        }
        if (state === 'shadow') {
          for (const table of ['rollout_counts', 'shadow_disagreements'] as const) {
            await tx.deleteFrom(table).where('tenant', '=', tenant).where('number', '=', number).execute();
          }
        }
        if (state !== 'live')
          return move(tx, actor, row, { state, canary: state === 'canary' ? JSON.stringify(canary) : null });
        if (live) await move(tx, actor, live, { state: 'retired' });
        return move(tx, actor, row, { state, previous: live?.number ?? null });
      }),

    rollBack: (actor, version, reason) =>
      step(actor, version, async (tx, row) => {
        expectState(row, 'rolled back', ['shadow', 'canary', 'live']);
        if (row.state === 'live') {
          // A candidate was gated against the policy that is going, so it goes too.
          const candidate = await inState(tx, row.tenant, ['shadow', 'canary']);
          if (candidate)
            await move(tx, actor, candidate, { state: 'rolled_back', reason: `${version} was rolled back.` });
          if (row.previous !== null) {
            await move(tx, actor, await requireRelease(tx, row.tenant, versionOf({ number: row.previous })), {
              state: 'live',
            });
          }
        }
        return move(tx, actor, row, { state: 'rolled_back', reason });
      }),
  };
}
