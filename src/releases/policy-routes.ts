import { stringify } from 'yaml';
import { z } from 'zod';
import { searchDecisions } from '../audit/search.js';
import { categorySchema } from '../policy/sections/category.js';
import type { App } from '../server/routes.js';
import type { Store } from '../store/store.js';
import type { Lifecycle } from './lifecycle.js';
import { previewChange, previewSchema } from './preview.js';
import { canarySchema, describeRelease, releaseSchema, requireRelease } from './release.js';
import { type Rollout, rolloutReportSchema } from './rollout.js';
import type { ServingPolicies } from './serving-policies.js';

const MAX_POLICY_LENGTH = 4 * 1024 * 1024;
const RELEASES_LISTED = 200;
const DECISIONS_REPLAYED = 5000;

const policy = z
  .union(
    [z.string().max(MAX_POLICY_LENGTH), z.record(z.string(), z.unknown())],
    'Expected YAML text or an object',
  )
  .transform((written) => (typeof written === 'string' ? written : stringify(written)))
  .describe('YAML or JSON text, or an object.');
const params = z.object({ version: z.string() });
const categories = z
  .record(z.string(), categorySchema)
  .describe('With the preset applied, before any overlay.');

export const policyListSchema = z.object({
  live: z.object({ version: z.string(), source: z.string() }),
  data: z.array(releaseSchema.extend({ gate: z.object({ passed: z.boolean() }).nullable() })),
});
export const releaseDetailSchema = releaseSchema.extend({ source: z.string(), rollout: rolloutReportSchema });
export const validationSchema = z.object({ categories });

export interface PolicyRoutesOptions {
  store: Store;
  policies: ServingPolicies;
  lifecycle: Lifecycle;
  rollout: Rollout;
}

export function addPolicyRoutes(
  app: App,
  { store: { db }, policies, lifecycle, rollout }: PolicyRoutesOptions,
): void {
  const readers = { roles: ['admin', 'auditor'] } as const;
  const config = { roles: ['admin'] } as const;
  const response = { 200: releaseSchema };

  app.get(
    '/v1/policies',
    {
      config: readers,
      schema: { summary: 'The live policy and the latest releases', response: { 200: policyListSchema } },
    },
    async ({ caller: { tenant } }) => {
      const releases = db.selectFrom('releases').selectAll().where('tenant', '=', tenant);
      const rows = await releases.orderBy('number', 'desc').limit(RELEASES_LISTED).execute();
      const live = await releases.where('state', '=', 'live').executeTakeFirst();
      return {
        live: live
          ? { version: describeRelease(live).version, source: live.source }
          : { version: policies.platform.version, source: stringify(policies.platform.document) },
        data: rows
          .map(describeRelease)
          .map(({ gate, ...release }) => ({ ...release, gate: gate && { passed: gate.passed } })),
      };
    },
  );

  app.get(
    '/v1/policies/:version',
    {
      config: readers,
      schema: {
        summary: 'One release, with its gate, shadow and canary reports',
        params,
        response: { 200: releaseDetailSchema },
      },
    },
    async ({ caller, params }) => {
      const row = await requireRelease(db, caller.tenant, params.version);
      return {
        ...describeRelease(row),
        source: row.source,
        rollout: await rollout.report(row.tenant, row.number),
      };
    },
  );

  app.post(
    '/v1/policies',
    {
      config,
      schema: {
        summary: 'Save a draft',
        body: z.strictObject({ policy, note: z.string().max(500).default('') }),
        response: { 201: releaseSchema },
      },
    },
    async ({ caller, body }, reply) =>
      reply.code(201).send(await lifecycle.draft(caller, body.policy, body.note)),
  );

  app.post(
    '/v1/policies/validate',
    {
      config,
      schema: {
        summary: 'Check a policy without saving it',
        body: z.strictObject({ policy }),
        response: { 200: validationSchema },
      },
    },
    async ({ body }) => ({
      categories: lifecycle.check(body.policy).resolve({}).settings.categories,
    }),
  );

  app.post(
    '/v1/policies/preview',
    {
      config,
      schema: {
        summary: 'What a policy would have changed in recent traffic',
        body: z.strictObject({ policy }),
        response: { 200: previewSchema },
      },
    },
    async ({ caller: { tenant }, body }) => {
      const candidate = lifecycle.check(body.policy);
      const recent = await searchDecisions(db, {
        tenant,
        filter: {},
        includeRestricted: false,
        limit: DECISIONS_REPLAYED,
      });
      return previewChange(recent.data, policies.live(tenant), candidate);
    },
  );

  app.post(
    '/v1/policies/:version/gate',
    { config, schema: { summary: 'Run the release gate', params, response } },
    ({ caller, params }) => lifecycle.gate(caller, params.version),
  );

  app.post(
    '/v1/policies/:version/approve',
    { config, schema: { summary: 'Approve a gated release', params, response } },
    ({ caller, params }) => lifecycle.approve(caller, params.version),
  );

  const promotion = z
    .strictObject({ to: z.enum(['shadow', 'canary', 'live']).optional(), canary: canarySchema.prefault({}) })
    .prefault({});
  app.post(
    '/v1/policies/:version/promote',
    { config, schema: { summary: 'Move a release to its next stage', params, body: promotion, response } },
    ({ caller, params, body }) => lifecycle.promote(caller, params.version, body),
  );

  const rollback = z
    .strictObject({ reason: z.string().max(500).default('Rolled back on request.') })
    .prefault({});
  app.post(
    '/v1/policies/:version/rollback',
    {
      config,
      schema: { summary: 'Withdraw a release, and restore the one before', params, body: rollback, response },
    },
    ({ caller, params, body }) => lifecycle.rollBack(caller, params.version, body.reason),
  );
}
