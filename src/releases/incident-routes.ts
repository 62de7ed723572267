import { z } from 'zod';
import type { AuditLog } from '../audit/audit-log.js';
import { isoTime, MINUTE } from '../clock.js';
import { SluiceError } from '../errors.js';
import { probability } from '../policy/sections/category.js';
import type { App } from '../server/routes.js';
import type { Store } from '../store/store.js';
import { timeOrderedId } from '../time-ordered-id.js';
import { RELEASES_TOPIC } from './release.js';
import type { ServingPolicies } from './serving-policies.js';
import type { IncidentRow } from './tighten.js';

const MAX_MINUTES = 7 * 24 * 60;

const newIncidentSchema = z.strictObject({
  category: z.string(),
  block_threshold: probability.positive(),
  review_threshold: probability.positive().optional().describe('By default, half of `block_threshold`.'),
  minutes: z.number().positive().max(MAX_MINUTES).default(60),
  reason: z.string().min(1).max(500),
  all_tenants: z.boolean().default(false).describe('Only the operator may set this.'),
});

export const incidentSchema = newIncidentSchema
  .omit({ minutes: true })
  .required()
  .extend({ id: z.string(), expires_at: z.string() });
export type Incident = z.output<typeof incidentSchema>;

function describe({ tenant, expires_at: expiresAt, ...rest }: IncidentRow): Incident {
  return { ...rest, all_tenants: tenant === null, expires_at: isoTime(expiresAt) };
}

export interface IncidentRoutesOptions {
  store: Store;
  audit: AuditLog;
  policies: ServingPolicies;
}

export function addIncidentRoutes(app: App, { store, audit, policies }: IncidentRoutesOptions): void {
  const config = { roles: ['admin'] } as const;

  app.get(
    '/v1/incidents',
    {
      config: { roles: ['admin', 'auditor'] },
      schema: {
        summary: 'The running incidents',
        response: { 200: z.object({ data: z.array(incidentSchema) }) },
      },
    },
    async ({ caller }) => {
      const rows = await store.db
        .selectFrom('incidents')
        .selectAll()
        .where('expires_at', '>', store.clock())
        .where((row) => row('tenant', '=', caller.tenant).or('tenant', 'is', null))
        .orderBy('id')
        .execute();
      return { data: rows.map(describe) };
    },
  );

  app.post(
    '/v1/incidents',
    {
      config,
      schema: {
        summary: 'Tighten a category at once, for a while',
        body: newIncidentSchema,
        response: { 201: incidentSchema },
      },
    },
    async ({ caller, body }, reply) => {
      const { tenant, keyId: actor, role } = caller;
      const { category, block_threshold, review_threshold = block_threshold / 2, reason } = body;
      if (body.all_tenants && role !== 'operator')
        throw new SluiceError('forbidden', 'Only the operator may tighten every tenant.');
      if (!Object.hasOwn(policies.live(tenant).resolve({}).settings.categories, category)) {
        throw new SluiceError('invalid_request', 'category: the live policy has no such category', {
          param: 'category',
        });
      }
      const now = store.clock();
      const id = `inc_${timeOrderedId(now)}`;
      const row = {
        id,
        tenant: body.all_tenants ? null : tenant,
        category,
        review_threshold,
        block_threshold,
        reason,
        expires_at: Math.round(now + body.minutes * MINUTE),
      };
      await store.transaction(async (tx) => {
        await tx.insertInto('incidents').values(row).execute();
        await audit.appendEvent(tx, {
          tenant,
          type: 'incident.started',
          actor,
          subject: id,
          after: describe(row),
        });
        await store.changes.publish(tx, RELEASES_TOPIC);
      });
      return reply.code(201).send(describe(row));
    },
  );

  app.delete(
    '/v1/incidents/:id',
    {
      config,
      schema: {
        summary: 'End an incident early',
        params: z.object({ id: z.string() }),
        response: { 200: incidentSchema },
      },
    },
    ({ caller: { tenant, keyId: actor, role }, params: { id } }) =>
      store.transaction(async (tx) => {
        const row = await tx.selectFrom('incidents').selectAll().where('id', '=', id).executeTakeFirst();
        if (!row || (row.tenant !== tenant && role !== 'operator'))
          throw new SluiceError('not_found', 'There is no such incident of yours.');
        const ended = { ...row, expires_at: Math.min(row.expires_at, store.clock()) };
        await tx
          .updateTable('incidents')
          .set({ expires_at: ended.expires_at })
          .where('id', '=', id)
          .execute();
        await audit.appendEvent(tx, {
          tenant: row.tenant ?? tenant,
          type: 'incident.ended',
          actor,
          subject: id,
          before: describe(row),
          after: describe(ended),
        });
        await store.changes.publish(tx, RELEASES_TOPIC);
        return describe(ended);
      }),
  );
}
