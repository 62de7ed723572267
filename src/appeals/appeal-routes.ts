import { z } from 'zod';
import type { Decision } from '../audit/decision.js';
import { decisionFilterSchema, searchDecisions } from '../audit/search.js';
import { isoTime } from '../clock.js';
import { SluiceError } from '../errors.js';
import { appealStatusOf } from '../review/announce.js';
import {
  CASE_ROUTES,
  type CaseRow,
  rejudgementSchema,
  requireCase,
  routesFor,
  termsOf,
} from '../review/case.js';
import type { App } from '../server/routes.js';
import { type AppealOptions, fileAppeal } from './file-appeal.js';
import { statementOfReasons } from './statement-of-reasons.js';

/** What the Transparency Database takes in one call. */
const STATEMENTS_A_PAGE = 100;

export const appealSchema = z.object({
  id: z.string(),
  decision_id: z.string(),
  status: z.enum(['pending', 'upheld', 'overturned']),
  rejudged: rejudgementSchema.optional(),
  created_at: z.string(),
  decided_at: z.string().nullable(),
});

function describeAppeal(row: CaseRow): z.output<typeof appealSchema> {
  const { id, decision_id, created_at: createdAt, resolved_at: resolvedAt } = row;
  return {
    id,
    decision_id,
    status: appealStatusOf(row),
    rejudged: termsOf(row).rejudged,
    created_at: isoTime(createdAt),
    decided_at: resolvedAt === null ? null : isoTime(resolvedAt),
  };
}

export function addAppealRoutes(app: App, options: AppealOptions): void {
  const { db } = options.store;

  const body = z.strictObject({ decision_id: z.string(), note: z.string().max(10_000).default('') });
  app.post(
    '/v1/appeals',
    {
      config: { roles: ['client', 'admin'] },
      schema: { summary: 'Appeal a decision', body, response: { 201: appealSchema } },
    },
    async ({ caller, body }, reply) =>
      reply.code(201).send(describeAppeal(await fileAppeal(caller, body.decision_id, body.note, options))),
  );

  const roles = ['client', 'reviewer', 'specialist', 'auditor', 'admin'] as const;
  app.get(
    '/v1/appeals/:id',
    {
      config: { roles },
      schema: {
        summary: 'How an appeal stands',
        params: z.object({ id: z.string() }),
        response: { 200: appealSchema },
      },
    },
    async ({ caller, params }) => {
      // Whoever may file an appeal may see how it stands, which says nothing of its route.
      const mayFile = ['client', 'admin', 'operator'].includes(caller.role);
      const row = await requireCase(db, caller.tenant, params.id, mayFile ? CASE_ROUTES : routesFor(caller));
      if (row.kind !== 'appeal') throw new SluiceError('not_found', 'There is no such appeal.');
      return describeAppeal(row);
    },
  );

  async function statementFor(decision: Decision): Promise<Record<string, unknown> | undefined> {
    const { id, tenant_id: tenant, cause, action, market } = decision;
    const cases = await db
      .selectFrom('cases')
      .selectAll()
      .where('decision_id', '=', id)
      .where('kind', '<>', 'second_opinion')
      .where('resolution', 'is not', null)
      .execute();
    const stands =
      cases.every(({ resolution }) => resolution === 'block') && (action !== 'escalate' || cases.length > 0);
    const corrections = db
      .selectFrom('decisions')
      .select('id')
      .where('parent_id', '=', id)
      .where('content_ref', '=', decision.content_ref);
    if (!stands || decision.failed_closed || (await corrections.executeTakeFirst())) return undefined;
    const reviewedAt = cases.find(({ status }) => status === 'resolved')?.resolved_at;
    const policy = await options.policies.find(tenant, decision.policy_version);
    const clause = policy?.resolve({ market, surface: decision.scope.surface ?? undefined }).settings
      .categories[cause ?? '']?.definition;
    return statementOfReasons(decision, { clause, reviewedAt: reviewedAt ? isoTime(reviewedAt) : undefined });
  }

  const querystring = decisionFilterSchema
    .pick({ from: true, to: true })
    .extend({ cursor: z.string().optional() });
  const response = {
    200: z.object({
      statements: z.array(z.record(z.string(), z.unknown())),
      next_cursor: z.string().nullable(),
    }),
  };
  app.get(
    '/v1/statements',
    {
      config: { roles: ['auditor', 'admin'] },
      schema: { summary: 'Standing restrictions as EU DSA statements of reasons', querystring, response },
    },
    async ({ caller: { tenant }, query: { cursor, ...period } }) => {
      const pages = await Promise.all(
        (['block', 'replace', 'escalate'] as const).map((action) =>
          searchDecisions(db, {
            tenant,
            filter: { ...period, action },
            includeRestricted: false,
            limit: STATEMENTS_A_PAGE,
            cursor,
          }),
        ),
      );
      const merged = pages
        .flatMap(({ data }) => data)
        .sort((first, second) => (first.id < second.id ? 1 : -1));
      // Below the newest of the three cursors, one of the searches has not looked yet.
      const cursors = [
        ...pages.map((page) => page.next_cursor),
        merged.length > STATEMENTS_A_PAGE ? merged[STATEMENTS_A_PAGE - 1]?.id : null,
      ];
      const next =
        cursors
          .filter((id) => typeof id === 'string')
          .sort()
          .at(-1) ?? null;
      const statements = await Promise.all(merged.filter(({ id }) => id >= (next ?? '')).map(statementFor));
      return { statements: statements.filter((statement) => statement !== undefined), next_cursor: next };
    },
  );
}
