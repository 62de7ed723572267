import { z } from 'zod';
import { DAY, HOUR, isoTime, MINUTE } from '../clock.js';
import { SluiceError } from '../errors.js';
import type { Db } from '../store/store.js';
import type { Tables } from '../store/tables.js';
import type { Caller } from '../tenants/caller.js';
import { timeOrderedId } from '../time-ordered-id.js';

export const CASE_KINDS = ['escalation', 'sample', 'appeal', 'second_opinion'] as const;
export const CASE_ROUTES = ['standard', 'urgent', 'restricted'] as const;
/** `defaulted`: closed with the policy's default action, because it was late or the queue was full. */
export const CASE_STATUSES = ['open', 'resolved', 'defaulted'] as const;
export const RESOLUTIONS = ['allow', 'block', 'escalate_legal'] as const;
/** In the order that they are handed out. */
export const SEVERITIES = ['critical', 'high', 'normal', 'low'] as const;

export type CaseKind = (typeof CASE_KINDS)[number];
export type CaseRoute = (typeof CASE_ROUTES)[number];
export type CaseStatus = (typeof CASE_STATUSES)[number];
export type Resolution = (typeof RESOLUTIONS)[number];
export type Severity = (typeof SEVERITIES)[number];
export type CaseRow = Tables['cases'];

export const TIME_ALLOWED: Record<Severity, number> = {
  critical: 5 * MINUTE,
  high: HOUR,
  normal: DAY,
  low: 2 * DAY,
};

export const rejudgementSchema = z.object({
  policy_version: z.string(),
  version_changed: z
    .boolean()
    .describe('The version that decided is no longer known, so the live one judged.'),
  model_changed: z.boolean(),
  action: z.string().nullable().describe('Null where the content is no longer stored, or is media.'),
});

/** What the policy that decided says about the case, kept so that a later policy cannot change it. */
export interface CaseTerms {
  clause: string | null;
  default_action: 'allow' | 'block';
  second_reviewer: boolean;
  retention_days: number;
  label_days: number;
  rejudged?: z.output<typeof rejudgementSchema>;
  /** For a second opinion: what the first reviewer said. Never shown to the second. */
  first_resolution?: Resolution;
}

export const caseSchema = z
  .object({
    id: z.string(),
    decision_id: z.string(),
    kind: z.enum(CASE_KINDS),
    route: z.enum(CASE_ROUTES),
    severity: z.enum(SEVERITIES),
    status: z.enum(CASE_STATUSES),
    clause: z.string().nullable().describe('The definition of the category that was hit.'),
    rejudged: rejudgementSchema.optional(),
    created_at: z.string(),
    due_at: z.string(),
    claimed_by: z.string().nullable(),
    lease_until: z.string().nullable(),
    resolution: z.enum(RESOLUTIONS).nullable(),
    resolved_by: z.string().nullable(),
    resolved_at: z.string().nullable(),
  })
  .meta({ id: 'Case' });

export type Case = z.output<typeof caseSchema>;

export function termsOf(row: CaseRow): CaseTerms {
  return JSON.parse(row.terms);
}

export function severityOf(row: CaseRow): Severity {
  return SEVERITIES[row.priority] ?? 'normal';
}

export function describeCase(row: CaseRow): Case {
  const { id, decision_id, kind, route, status, claimed_by, resolution, resolved_by } = row;
  const { clause, rejudged } = termsOf(row);
  return {
    id,
    decision_id,
    kind,
    route,
    severity: severityOf(row),
    status,
    clause,
    rejudged,
    created_at: isoTime(row.created_at),
    due_at: isoTime(row.due_at),
    claimed_by,
    lease_until: claimed_by === null ? null : isoTime(row.lease_until),
    resolution,
    resolved_by,
    resolved_at: row.resolved_at === null ? null : isoTime(row.resolved_at),
  };
}

export type NewCase = Pick<CaseRow, 'tenant' | 'decision_id' | 'kind' | 'route' | 'flagged'> & {
  severity: Severity;
  terms: CaseTerms;
};

export function newCaseRow(
  { severity, terms, tenant, decision_id, kind, route, flagged }: NewCase,
  now: number,
): CaseRow {
  return {
    id: `${kind === 'appeal' ? 'appeal' : 'review'}_${timeOrderedId(now)}`,
    tenant,
    decision_id,
    kind,
    route,
    flagged,
    priority: SEVERITIES.indexOf(severity),
    status: 'open',
    terms: JSON.stringify(terms),
    created_at: now,
    due_at: now + TIME_ALLOWED[severity],
    late: 0,
    claimed_by: null,
    lease_until: 0,
    resolution: null,
    resolved_by: null,
    resolved_at: null,
  };
}

/** Not even the operator sees the restricted route. */
export function routesFor({ role }: Caller): CaseRoute[] {
  return CASE_ROUTES.filter((route) => route !== 'restricted' || role === 'specialist');
}

/** A case that the caller may not see does not exist for them. */
export async function requireCase(
  db: Db,
  tenant: string,
  id: string,
  routes: readonly CaseRoute[],
): Promise<CaseRow> {
  const row = await db
    .selectFrom('cases')
    .selectAll()
    .where((row) => row.and({ id, tenant }))
    .executeTakeFirst();
  if (!row || !routes.includes(row.route)) throw new SluiceError('not_found', 'There is no such case.');
  return row;
}

export function casesAbout(db: Db, decisionId: string): Promise<CaseRow[]> {
  return db.selectFrom('cases').selectAll().where('decision_id', '=', decisionId).execute();
}

/** An appellant's note, a reviewer's rationale, and a specialist's finding on a referred case. */
export const NOTE_KINDS = ['note', 'rationale', 'finding'] as const;

/** Where the vault keeps what people wrote about a case, which may quote its content. */
export function noteId(caseId: string, kind: (typeof NOTE_KINDS)[number]): string {
  return `${caseId}/${kind}`;
}
