import { hash } from 'node:crypto';
import { LRUCache } from 'lru-cache';
import { DAY } from '../clock.js';
import type { ScreenContext } from '../detectors/screen-context.js';
import { SluiceError } from '../errors.js';
import { compilePolicy } from '../policy/compile-policy.js';
import type { Policy, ScopedPolicy } from '../policy/policy.js';
import type { SessionRequest } from '../screening/session.js';
import type { Store } from '../store/store.js';
import { type Canary, findRelease, RELEASES_TOPIC, type ReleaseRow, versionOf } from './release.js';
import { type IncidentRow, tighten } from './tighten.js';

const MAX_COMPILED = 5000;

/** A release that is being tried on live traffic. A tenant has at most one. */
export interface Candidate {
  tenant: string;
  number: number;
  policy: Policy;
  /** Absent in shadow. */
  canary: Canary | undefined;
}

interface Lineup {
  live: Policy;
  candidate?: Candidate;
  /** Replaced versions, each with the time until which it may be pinned. */
  replaced: Map<string, { policy: Policy; until: number }>;
}

/** Which policy serves whom. Answers come from memory, so the last good ones serve while the store is away. */
export interface ServingPolicies {
  platform: Policy;
  live(tenant: string): Policy;
  candidate(tenant: string): Candidate | undefined;
  select(request: SessionRequest): ScopedPolicy;
  /** Resolves a policy's scope, and applies the running incidents. */
  scoped(policy: Policy, tenant: string, context: ScreenContext): ScopedPolicy;
  /** Any version that the tenant has ever had, if its text is still known. */
  find(tenant: string, version: string): Promise<Policy | undefined>;
}

export interface ServingOptions {
  store: Store;
  platform: Policy;
  pinDays: number;
  onReloadFailed(error: unknown): void;
}

/** The same user gets the same answer on every replica, and stays in when the share grows. */
function isInCanary({ tenant, number, canary }: Candidate, context: ScreenContext): boolean {
  const user = context.user_id ?? context.conversation_id;
  if (!canary) return false;
  if (user === undefined) return canary.share === 1;
  return hash('sha256', `${tenant} ${number} ${user}`, 'buffer').readUInt32BE() / 2 ** 32 < canary.share;
}

export async function loadServingPolicies({
  store,
  platform,
  pinDays,
  onReloadFailed,
}: ServingOptions): Promise<ServingPolicies> {
  const { db, clock } = store;
  const compiled = new LRUCache<string, Policy, ReleaseRow>({
    max: MAX_COMPILED,
    memoMethod: (_key, _stale, { context: row }) => compilePolicy(row.source, { version: versionOf(row) }),
  });
  const policyOf = (row: ReleaseRow): Policy =>
    compiled.memo(`${row.tenant} ${row.number}`, { context: row });
  let lineups = new Map<string, Lineup>();
  let incidents: IncidentRow[] = [];

  function place(lineup: Lineup, row: ReleaseRow): void {
    const policy = policyOf(row);
    const until = row.updated_at + pinDays * DAY;
    if (row.state === 'retired') lineup.replaced.set(policy.version, { policy, until });
    else if (row.state === 'live') lineup.live = policy;
    else
      lineup.candidate = {
        tenant: row.tenant,
        number: row.number,
        policy,
        canary: JSON.parse(row.canary ?? 'null') ?? undefined,
      };
    if (row.state === 'live' && row.previous === null)
      lineup.replaced.set(platform.version, { policy: platform, until });
  }

  async function reload(): Promise<void> {
    const rows = await db
      .selectFrom('releases')
      .selectAll()
      .where((row) =>
        row.or([
          row('state', 'in', ['live', 'shadow', 'canary']),
          row('state', '=', 'retired').and('updated_at', '>', clock() - pinDays * DAY),
        ]),
      )
      .execute();
    const loaded = new Map<string, Lineup>();
    for (const row of rows) {
      const lineup = loaded.get(row.tenant) ?? { live: platform, replaced: new Map() };
      loaded.set(row.tenant, lineup);
      place(lineup, row);
    }
    incidents = await db
      .selectFrom('incidents')
      .selectAll()
      .where('expires_at', '>', clock())
      .orderBy('id')
      .execute();
    lineups = loaded;
  }

  await store.changes.subscribe(RELEASES_TOPIC, () =>
    reload().catch((error: unknown) => {
      onReloadFailed(error);
      throw error;
    }),
  );

  const live = (tenant: string): Policy => lineups.get(tenant)?.live ?? platform;

  function choose({ tenant, context, policyVersion: pin }: SessionRequest): Policy {
    const { candidate, replaced } = lineups.get(tenant) ?? {};
    if (pin === undefined)
      return candidate && isInCanary(candidate, context) ? candidate.policy : live(tenant);
    if (pin === live(tenant).version) return live(tenant);
    if (candidate?.canary && pin === candidate.policy.version) return candidate.policy;
    const earlier = replaced?.get(pin);
    if (earlier && earlier.until > clock()) return earlier.policy;
    const message = `That policy version is not in use. The live one is ${live(tenant).version}.`;
    throw new SluiceError('policy_version_unavailable', message, { param: 'policy_version' });
  }

  function scoped(policy: Policy, tenant: string, context: ScreenContext): ScopedPolicy {
    const running = incidents.filter(
      (incident) => (incident.tenant ?? tenant) === tenant && incident.expires_at > clock(),
    );
    return tighten(policy.resolve(context), running);
  }

  return {
    platform,
    live,
    scoped,
    candidate: (tenant) => lineups.get(tenant)?.candidate,
    select: (request) => scoped(choose(request), request.tenant, request.context),
    async find(tenant, version) {
      if (version === platform.version) return platform;
      const row = await findRelease(db, tenant, version);
      return row && policyOf(row);
    },
  };
}
