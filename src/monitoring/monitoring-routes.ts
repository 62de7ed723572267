import { z } from 'zod';
import type { AuditLog } from '../audit/audit-log.js';
import { DAY, HOUR, isoTime, WEEK } from '../clock.js';
import { routesFor } from '../review/case.js';
import type { App } from '../server/routes.js';
import type { Store } from '../store/store.js';
import { type Alert, alertSchema } from './alerts.js';
import { driftSchema, measureDrift } from './drift.js';
import type { Metrics } from './metrics.js';
import type { Rollups } from './rollups.js';
import { gatherStatistics, statisticsSchema, weekStart } from './statistics.js';

const RANGES = { hour: HOUR, day: DAY, week: WEEK, month: 30 * DAY, year: 365 * DAY };
const ALERTS_LISTED = 100;

export interface MonitoringRoutesOptions {
  store: Store;
  audit: AuditLog;
  rollups: Rollups;
  metrics: Metrics;
}

export function addMonitoringRoutes(
  app: App,
  { store, audit, rollups, metrics }: MonitoringRoutesOptions,
): void {
  const { db, clock } = store;
  const config = { roles: ['admin', 'auditor'] } as const;
  const response = { 200: statisticsSchema };

  // Its labels name every tenant, so it is the operator's alone.
  app.get(
    '/metrics',
    { config: { roles: [] }, schema: { summary: "This replica's Prometheus metrics" } },
    async (_request, reply) => {
      const { contentType, body } = await metrics.render();
      return reply.type(contentType).send(body);
    },
  );

  const range = z.strictObject({ range: z.enum(['hour', 'day', 'week', 'month', 'year']).default('day') });
  app.get(
    '/v1/statistics',
    {
      config,
      schema: { summary: 'Traffic, latency, review and drift up to now', querystring: range, response },
    },
    ({ caller, query }) => {
      const now = clock();
      return gatherStatistics(
        store,
        rollups,
        { tenant: caller.tenant, from: now - RANGES[query.range], to: now + 1 },
        routesFor(caller),
      );
    },
  );

  const week = z.strictObject({
    date: z.iso.date().optional().describe('Any day of the week. By default, the last whole one.'),
  });
  app.get(
    '/v1/reports/weekly',
    {
      config,
      schema: { summary: 'The report of one week, Monday to Sunday in UTC', querystring: week, response },
    },
    ({ caller, query }) => {
      const from = weekStart(query.date ? Date.parse(query.date) : clock() - WEEK);
      return gatherStatistics(
        store,
        rollups,
        { tenant: caller.tenant, from, to: from + WEEK },
        routesFor(caller),
      );
    },
  );

  app.get(
    '/v1/alerts',
    {
      config: { roles: [...config.roles, 'specialist'] },
      schema: { summary: 'The latest alerts', response: { 200: z.object({ data: z.array(alertSchema) }) } },
    },
    async ({ caller: { tenant, role } }) => {
      const rows = await db
        .selectFrom('alerts')
        .select('body')
        .where((row) =>
          role === 'operator'
            ? row('tenant', '=', tenant).or('tenant', 'is', null)
            : row('tenant', '=', tenant),
        )
        .where('restricted', '<=', Number(role === 'specialist'))
        .orderBy('id', 'desc')
        .limit(ALERTS_LISTED)
        .execute();
      return { data: rows.map(({ body }): Alert => JSON.parse(body)) };
    },
  );

  const body = z.strictObject({ days: z.int().min(1).max(365).default(7) }).prefault({});
  app.post(
    '/v1/drift/baseline',
    {
      config: { roles: ['admin'] },
      schema: {
        summary: 'Pin recent traffic as the baseline for drift',
        body,
        response: { 200: driftSchema },
      },
    },
    async ({ caller: { tenant, keyId: actor }, body }) => {
      await rollups.flush();
      const now = clock();
      const before = await measureDrift(store, rollups, tenant);
      const pinned = {
        counts: JSON.stringify([
          ...(await rollups.sum({ tenant, from: now - body.days * DAY, to: now + 1 })),
        ]),
        created_at: now,
      };
      await store.transaction(async (tx) => {
        await tx
          .insertInto('drift_baselines')
          .values({ tenant, ...pinned })
          .onConflict((conflict) => conflict.column('tenant').doUpdateSet(pinned))
          .execute();
        await audit.appendEvent(tx, {
          tenant,
          type: 'drift.baseline_pinned',
          actor,
          subject: tenant,
          before: { baseline: before.baseline },
          after: { baseline: isoTime(now), ...body },
        });
      });
      return measureDrift(store, rollups, tenant);
    },
  );
}
