import { type Expression, type SqlBool, sql } from 'kysely';
import { z } from 'zod';
import { SOURCES } from '../detectors/screen-context.js';
import { ACTIONS } from '../policy/actions.js';
import { TIERS } from '../policy/tiers.js';
import type { Db } from '../store/store.js';
import { idPrefixAt } from '../time-ordered-id.js';
import { CHAIN_OPENED } from './append-event.js';
import { IS_NOTABLE, RESTRICTED } from './audit-migration.js';
import { type Decision, toDecision } from './decision.js';

/** How many rows one page may look through for a filter that has no index. */
const MAX_SCANNED = 100_000;

const instant = z.union([z.iso.datetime({ offset: true }), z.iso.date()], 'Expected an ISO date or time');
const label = z.string().min(1).max(512).optional();
const period = {
  from: instant.optional().describe('Inclusive.'),
  to: instant.optional().describe('Exclusive.'),
};

export const decisionFilterSchema = z.strictObject({
  ...period,
  action: z.enum(ACTIONS).optional(),
  cause: label,
  tier: z.enum(TIERS).optional(),
  source: z.enum(SOURCES).optional(),
  stage: label,
  language: label,
  policy_version: label,
  model_version: label,
  user_ref: label,
  content_ref: label,
  parent_id: label,
});

export const eventFilterSchema = z.strictObject({ ...period, type: label, actor: label, subject: label });

export const eventSchema = z.object({
  id: z.string(),
  tenant_id: z.string(),
  created_at: z.iso.datetime(),
  type: z.string(),
  actor: z.string().describe("A key's id, or `system`."),
  subject: z.string(),
  before: z.unknown(),
  after: z.unknown(),
});

export type DecisionFilter = z.output<typeof decisionFilterSchema>;
export type AuditEvent = z.output<typeof eventSchema>;

export interface Search<Filter> {
  tenant: string;
  filter: Filter;
  includeRestricted: boolean;
  limit: number;
  cursor?: string;
}

/** Newest first. A page can be short, or empty, while `next_cursor` says that there is more to look through. */
export interface Page<Item> {
  data: Item[];
  next_cursor: string | null;
}

function within({ tenant, filter, cursor }: Search<{ from?: string; to?: string }>): Expression<SqlBool> {
  const conditions = [sql`tenant = ${tenant}`];
  const [before] = [cursor, filter.to && idPrefixAt(Date.parse(filter.to))].filter(Boolean).sort();
  if (filter.from) conditions.push(sql`id >= ${idPrefixAt(Date.parse(filter.from))}`);
  if (before) conditions.push(sql`id < ${before}`);
  return sql`${sql.join(conditions, sql` and `)}`;
}

function toPage<Item extends { id: string }>(items: Item[], limit: number, scannedTo?: string): Page<Item> {
  const data = items.slice(0, limit);
  return { data, next_cursor: (items.length > limit ? data.at(-1)?.id : scannedTo) ?? null };
}

export async function searchDecisions(db: Db, search: Search<DecisionFilter>): Promise<Page<Decision>> {
  const { from: _from, to: _to, user_ref, parent_id, ...others } = search.filter;
  const notable = others.cause || others.tier || (others.action && others.action !== 'allow');
  const indexed = db
    .selectFrom('decisions')
    .where(within(search))
    .where((row) => row.and({ user_ref, parent_id }))
    .$if(Boolean(notable), (query) => query.where(IS_NOTABLE))
    .orderBy('id', 'desc');
  const floor = Object.values(others).some(Boolean)
    ? await indexed.select('id').limit(1).offset(MAX_SCANNED).executeTakeFirst()
    : undefined;
  const rows = await indexed
    .selectAll()
    .where((row) => row.and({ ...others, restricted: search.includeRestricted ? undefined : RESTRICTED.no }))
    .$call((query) => (floor ? query.where('id', '>=', floor.id) : query))
    .limit(search.limit + 1)
    .execute();
  return toPage(rows.map(toDecision), search.limit, floor?.id);
}

export async function searchEvents(
  db: Db,
  search: Search<z.output<typeof eventFilterSchema>>,
): Promise<Page<AuditEvent>> {
  const { type, actor, subject } = search.filter;
  const rows = await db
    .selectFrom('audit_events')
    .selectAll()
    .where(within(search))
    .where((row) =>
      row.and({ type, actor, subject, restricted: search.includeRestricted ? undefined : RESTRICTED.no }),
    )
    .$if(!type, (query) => query.where('type', '<>', CHAIN_OPENED))
    .orderBy('id', 'desc')
    .limit(search.limit + 1)
    .execute();
  const events = rows.map((row) => ({
    id: row.id,
    tenant_id: row.tenant,
    created_at: new Date(row.created_at).toISOString(),
    type: row.type,
    actor: row.actor,
    subject: row.subject,
    ...(JSON.parse(row.detail) as Pick<AuditEvent, 'before' | 'after'>),
  }));
  return toPage(events, search.limit);
}
