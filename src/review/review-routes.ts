import { z } from 'zod';
import { decisionSchema } from '../audit/decision.js';
import { type StoredContent, shownContentSchema } from '../content/stored-content.js';
import { SluiceError } from '../errors.js';
import type { App } from '../server/routes.js';
import { outcomeOf } from './announce.js';
import {
  CASE_KINDS,
  CASE_ROUTES,
  CASE_STATUSES,
  type CaseRow,
  caseSchema,
  describeCase,
  noteId,
  RESOLUTIONS,
  requireCase,
  routesFor,
} from './case.js';
import type { Claims } from './claims.js';
import type { ResolveCase } from './resolve.js';
import type { Restricted } from './restricted.js';
import type { ReviewParts } from './review-parts.js';

const exposureSchema = z.object({ seen: z.int(), cap: z.int() });
export const caseDetailSchema = caseSchema.extend({ decision: decisionSchema.optional() });
export const caseListSchema = z.object({
  data: z.array(caseSchema),
  next_cursor: z.string().nullable(),
  exposure: exposureSchema,
});
export const caseContentSchema = shownContentSchema.extend({
  note: z.string().nullable().describe("The appellant's."),
  rationale: z.string().nullable(),
  exposure: exposureSchema,
});
const outcomeSchema = z.object({
  id: z.string(),
  decision_id: z.string(),
  status: z.enum(['pending', 'decided']),
  action: z.enum(['allow', 'block']).nullable(),
  by_default: z.boolean(),
});
const filterSchema = z.strictObject({
  kind: z.enum(CASE_KINDS).optional(),
  route: z.enum(CASE_ROUTES).optional(),
});
const params = z.object({ id: z.string() });

export interface ReviewRoutesOptions extends ReviewParts {
  claims: Claims;
  restricted: Restricted;
  resolveCase: ResolveCase;
}

export function addReviewRoutes(
  app: App,
  { store, audit, vault, claims, restricted, resolveCase }: ReviewRoutesOptions,
): void {
  const { db } = store;
  const reviewers = { roles: ['reviewer', 'specialist', 'admin'] } as const;
  const readers = { roles: [...reviewers.roles, 'auditor'] } as const;
  const specialists = { roles: ['specialist'] } as const;
  const detail = async (row: CaseRow): Promise<z.output<typeof caseDetailSchema>> => ({
    ...describeCase(row),
    decision: await audit.getDecision(row.tenant, row.decision_id),
  });

  const querystring = filterSchema.extend({
    status: z.enum(CASE_STATUSES).optional(),
    limit: z.coerce.number().int().min(1).max(500).default(50),
    cursor: z.string().optional(),
  });
  app.get(
    '/v1/reviews',
    {
      config: readers,
      schema: { summary: 'List cases, newest first', querystring, response: { 200: caseListSchema } },
    },
    async ({ caller, query: { limit, cursor, ...filter } }) => {
      const last = cursor ? await requireCase(db, caller.tenant, cursor, CASE_ROUTES) : undefined;
      const rows = await db
        .selectFrom('cases')
        .selectAll()
        .where((row) => row.and({ tenant: caller.tenant, ...filter }))
        .where('route', 'in', routesFor(caller))
        .$call((query) =>
          last
            ? query.where((row) =>
                row(row.refTuple('created_at', 'id'), '<', row.tuple(last.created_at, last.id)),
              )
            : query,
        )
        .orderBy('created_at', 'desc')
        .orderBy('id', 'desc')
        .limit(limit + 1)
        .execute();
      const data = rows.slice(0, limit).map(describeCase);
      return {
        data,
        next_cursor: (rows.length > limit && data.at(-1)?.id) || null,
        exposure: await claims.exposure(caller),
      };
    },
  );

  const wanted = filterSchema.extend({ id: z.string().optional() }).prefault({});
  app.post(
    '/v1/reviews/claim',
    {
      config: reviewers,
      schema: {
        summary: 'Lease the most pressing case',
        body: wanted,
        response: { 200: caseDetailSchema, 204: z.undefined() },
      },
    },
    async ({ caller, body }, reply) => {
      const row = await claims.claim(caller, body);
      return row ? detail(row) : reply.code(204).send(undefined);
    },
  );

  app.get(
    '/v1/reviews/:id',
    {
      config: { roles: [...readers.roles, 'client'] },
      schema: {
        summary: 'One case. A client sees only its outcome',
        params,
        response: { 200: z.union([caseDetailSchema.extend({ outcome: outcomeSchema }), outcomeSchema]) },
      },
    },
    async ({ caller, params }) => {
      const row = await requireCase(
        db,
        caller.tenant,
        params.id,
        caller.role === 'client' ? CASE_ROUTES : routesFor(caller),
      );
      return caller.role === 'client' ? outcomeOf(row) : { ...(await detail(row)), outcome: outcomeOf(row) };
    },
  );

  app.get(
    '/v1/reviews/:id/content',
    {
      config: reviewers,
      schema: {
        summary: "Read a case's content. Each reading is audited",
        params,
        response: { 200: caseContentSchema },
      },
    },
    async ({ caller, params: { id } }, reply) => {
      const { tenant, keyId: actor } = caller;
      const row = await requireCase(db, tenant, id, routesFor(caller));
      const content = await vault.get<StoredContent>(tenant, row.decision_id);
      if (!content) throw new SluiceError('content_erased', 'The content has been erased.');
      await store.transaction(async (tx) => {
        await claims.expose(tx, caller, id);
        await audit.appendEvent(tx, {
          tenant,
          type: 'content.read',
          actor,
          subject: row.decision_id,
          after: { case_id: id },
          restricted: row.route === 'restricted',
        });
      });
      const written = async (kind: 'note' | 'rationale'): Promise<string | null> =>
        (await vault.get<string>(tenant, noteId(id, kind))) ?? null;
      const { text, context, attachments } = content;
      reply.header('cache-control', 'no-store');
      return {
        text,
        context,
        attachments,
        note: await written('note'),
        rationale: await written('rationale'),
        exposure: await claims.exposure(caller),
      };
    },
  );

  const body = z.strictObject({
    resolution: z.enum(RESOLUTIONS),
    rationale: z.string().trim().min(1).max(5000),
    category: z.string().max(64).optional().describe('For a block: the category to label it with.'),
  });
  app.post(
    '/v1/reviews/:id/decision',
    {
      config: reviewers,
      schema: { summary: 'Decide a case that you hold', params, body, response: { 200: caseSchema } },
    },
    async ({ caller, params, body }) => describeCase(await resolveCase(caller, params.id, body)),
  );

  app.post(
    '/v1/reviews/:id/release',
    { config: reviewers, schema: { summary: 'Hand a case back undecided', params } },
    async ({ caller, params }, reply) => {
      await claims.release(caller, params.id);
      return reply.code(204).send();
    },
  );

  const restrictedCase = (caller: Parameters<typeof routesFor>[0], id: string): Promise<CaseRow> =>
    requireCase(
      db,
      caller.tenant,
      id,
      routesFor(caller).filter((route) => route === 'restricted'),
    );

  app.get(
    '/v1/reviews/:id/evidence',
    { config: specialists, schema: { summary: "A restricted case's evidence package", params } },
    async ({ caller, params }, reply) =>
      reply
        .header('cache-control', 'no-store')
        .send(await restricted.evidence(await restrictedCase(caller, params.id), caller.keyId)),
  );

  app.delete(
    '/v1/reviews/:id/hold',
    { config: specialists, schema: { summary: "Lift the hold on a restricted case's content", params } },
    async ({ caller, params }, reply) => {
      const row = await restrictedCase(caller, params.id);
      await store.transaction((tx) => restricted.liftHold(tx, row, caller.keyId));
      return reply.code(204).send();
    },
  );
}
