import { Readable } from 'node:stream';
import type { FastifyReply } from 'fastify';
import { z } from 'zod';
import { SluiceError } from '../errors.js';
import type { App } from '../server/routes.js';
import type { Store } from '../store/store.js';
import { type Caller, ROLES } from '../tenants/caller.js';
import type { AuditLog } from './audit-log.js';
import { decisionSchema } from './decision.js';
import { EXPORT_TYPES, exportPages } from './export-pages.js';
import {
  type DecisionFilter,
  decisionFilterSchema,
  eventFilterSchema,
  eventSchema,
  searchDecisions,
  searchEvents,
} from './search.js';
import { verificationSchema, verifyRecord } from './verify.js';

const MAX_PAGE = 500;
const readers = { roles: ['specialist', 'auditor', 'admin'] } as const;

const paging = {
  limit: z.coerce.number().int().min(1).max(MAX_PAGE).default(50),
  cursor: z.string().max(64).optional().describe("The last page's `next_cursor`."),
};
const formatSchema = z.enum(['jsonl', 'csv']).default('jsonl');
const decisionQuery = decisionFilterSchema.extend({ user_id: z.string().min(1).max(512).optional() });

function pageOf<Item extends z.ZodType>(
  item: Item,
): z.ZodObject<{ data: z.ZodArray<Item>; next_cursor: z.ZodNullable<z.ZodString> }> {
  return z.object({ data: z.array(item), next_cursor: z.string().nullable() });
}

function visibleTo({ tenant, role }: Caller): { tenant: string; includeRestricted: boolean } {
  return { tenant, includeRestricted: role === 'specialist' };
}

function download(
  reply: FastifyReply,
  name: string,
  format: keyof typeof EXPORT_TYPES,
  chunks: AsyncIterable<string>,
): FastifyReply {
  return reply
    .type(EXPORT_TYPES[format])
    .header('content-disposition', `attachment; filename="${name}.${format}"`)
    .send(Readable.from(chunks, { objectMode: false }));
}

export function addAuditRoutes(app: App, { store, audit }: { store: Store; audit: AuditLog }): void {
  function toFilter(tenant: string, { user_id, ...filter }: z.output<typeof decisionQuery>): DecisionFilter {
    return user_id ? { ...filter, user_ref: audit.references.user(tenant, user_id) } : filter;
  }

  function noteExport({ tenant, keyId }: Caller, subject: string, filter: object): Promise<void> {
    return store.transaction((tx) =>
      audit.appendEvent(tx, { tenant, type: 'record.exported', actor: keyId, subject, after: filter }),
    );
  }

  app.get(
    '/v1/decisions/:id',
    {
      config: { roles: ROLES },
      schema: {
        summary: 'Read one decision',
        params: z.object({ id: z.string() }),
        response: { 200: decisionSchema.partial({ restricted: true }) },
      },
    },
    async ({ caller, params }) => {
      const decision = await audit.getDecision(caller.tenant, params.id);
      const isHidden = decision?.restricted && (caller.role === 'reviewer' || caller.role === 'auditor');
      if (!decision || isHidden) throw new SluiceError('not_found', 'There is no such decision.');
      // A key that can screen was told this verdict already. That it is restricted is for specialists alone.
      return caller.role === 'specialist' ? decision : { ...decision, restricted: undefined };
    },
  );

  app.get(
    '/v1/decisions',
    {
      config: readers,
      schema: {
        summary: 'Search decisions, newest first',
        querystring: decisionQuery.extend(paging),
        response: { 200: pageOf(decisionSchema) },
      },
    },
    ({ caller, query: { limit, cursor, ...query } }) =>
      searchDecisions(store.db, {
        ...visibleTo(caller),
        filter: toFilter(caller.tenant, query),
        limit,
        cursor,
      }),
  );

  app.get(
    '/v1/decisions/export',
    {
      config: readers,
      schema: {
        summary: 'Export decisions as JSONL or CSV',
        querystring: decisionQuery.extend({ format: formatSchema }),
      },
    },
    async ({ caller, query: { format, ...query } }, reply) => {
      const search = { ...visibleTo(caller), filter: toFilter(caller.tenant, query), limit: MAX_PAGE };
      await noteExport(caller, 'decisions', search.filter);
      const chunks = exportPages(format, Object.keys(decisionSchema.shape), (cursor) =>
        searchDecisions(store.db, { ...search, cursor }),
      );
      return download(reply, 'decisions', format, chunks);
    },
  );

  app.get(
    '/v1/audit/events',
    {
      config: readers,
      schema: {
        summary: 'Search changes and readings, newest first',
        querystring: eventFilterSchema.extend(paging),
        response: { 200: pageOf(eventSchema) },
      },
    },
    ({ caller, query: { limit, cursor, ...filter } }) =>
      searchEvents(store.db, { ...visibleTo(caller), filter, limit, cursor }),
  );

  app.get(
    '/v1/audit/events/export',
    {
      config: readers,
      schema: {
        summary: 'Export events as JSONL or CSV',
        querystring: eventFilterSchema.extend({ format: formatSchema }),
      },
    },
    async ({ caller, query: { format, ...filter } }, reply) => {
      const search = { ...visibleTo(caller), filter, limit: MAX_PAGE };
      await noteExport(caller, 'events', filter);
      const chunks = exportPages(format, Object.keys(eventSchema.shape), (cursor) =>
        searchEvents(store.db, { ...search, cursor }),
      );
      return download(reply, 'events', format, chunks);
    },
  );

  app.get(
    '/v1/audit/verify',
    {
      config: readers,
      schema: { summary: "Verify the tenant's record", response: { 200: verificationSchema } },
    },
    ({ caller }) => verifyRecord(store, { tenant: caller.tenant }),
  );
}
