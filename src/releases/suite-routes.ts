import { z } from 'zod';
import type { AuditLog } from '../audit/audit-log.js';
import { DAY } from '../clock.js';
import type { StoredContent } from '../content/stored-content.js';
import type { Vault } from '../content/vault.js';
import { SluiceError } from '../errors.js';
import { labelledCaseSchema } from '../evaluation/labelled-case.js';
import { labelledFrom } from '../review/learn.js';
import type { App } from '../server/routes.js';
import type { Store } from '../store/store.js';
import type { ServingPolicies } from './serving-policies.js';
import { SUITES, type Suites } from './suites.js';

export const MAX_CASES_A_REQUEST = 500;

export interface SuiteRoutesOptions {
  store: Store;
  audit: AuditLog;
  vault: Vault;
  suites: Suites;
  policies: ServingPolicies;
}

export function addSuiteRoutes(
  app: App,
  { store, audit, vault, suites, policies }: SuiteRoutesOptions,
): void {
  const config = { roles: ['admin'] } as const;
  const params = z.object({ suite: z.enum(SUITES) });
  const response = { 201: z.object({ ids: z.array(z.string()) }) };

  app.get(
    '/v1/suites/:suite',
    {
      config,
      schema: {
        summary: "Read a suite's cases. The reading is audited",
        params,
        response: { 200: z.object({ data: z.array(labelledCaseSchema) }) },
      },
    },
    async ({ caller: { tenant, keyId: actor }, params: { suite } }) => {
      await store.transaction((tx) =>
        audit.appendEvent(tx, { tenant, type: 'content.read', actor, subject: suite }),
      );
      return { data: await suites.read(tenant, suite) };
    },
  );

  const cases = z.strictObject({ cases: z.array(labelledCaseSchema).min(1).max(MAX_CASES_A_REQUEST) });
  app.post(
    '/v1/suites/:suite',
    { config, schema: { summary: 'Add labelled cases', params, body: cases, response } },
    async ({ caller: { tenant, keyId: actor }, params: { suite }, body }, reply) => {
      const ids: string[] = [];
      await store.transaction(async (tx) => {
        for (const labelled of body.cases) ids.push(await suites.add(tx, { tenant, suite, labelled }));
        await audit.appendEvent(tx, {
          tenant,
          type: 'suite.extended',
          actor,
          subject: suite,
          after: { ids },
        });
      });
      return reply.code(201).send({ ids });
    },
  );

  app.delete(
    '/v1/suites/:suite/:id',
    { config, schema: { summary: 'Remove a case', params: params.extend({ id: z.string() }) } },
    async ({ caller: { tenant, keyId: actor }, params: { suite, id } }, reply) => {
      await store.transaction(async (tx) => {
        if ((await suites.remove(tx, tenant, { id, suite })) === 0)
          throw new SluiceError('not_found', 'The suite has no such case.');
        await audit.appendEvent(tx, {
          tenant,
          type: 'suite.reduced',
          actor,
          subject: suite,
          before: { ids: [id] },
        });
      });
      return reply.code(204).send();
    },
  );

  const mistake = z.strictObject({
    category: z.string().max(64).optional().describe('What a missed text is.'),
    text: z
      .string()
      .optional()
      .describe('Needed where the content was not stored. It must be what was screened.'),
  });
  app.post(
    '/v1/decisions/:id/regression',
    {
      config,
      schema: {
        summary: 'Keep a wrong decision as a regression case',
        params: z.object({ id: z.string() }),
        body: mistake.prefault({}),
        response,
      },
    },
    async ({ caller: { tenant, keyId: actor }, params: { id }, body }, reply) => {
      const decision = await audit.getDecision(tenant, id);
      const missing = new SluiceError('not_found', 'There is no such decision.');
      if (!decision || decision.restricted) throw missing;
      const { source, market, scope, flagged, user_ref: userRef } = decision;
      const context = { source, market, surface: scope.surface ?? undefined };
      const matches =
        body.text !== undefined && audit.references.content(tenant, body.text) === decision.content_ref;
      const content =
        (await vault.get<StoredContent>(tenant, id)) ??
        (matches ? { text: body.text ?? '', context } : undefined);
      if (!content) {
        const problem =
          body.text === undefined
            ? "is needed, because this decision's content is not stored"
            : 'is not what this decision screened';
        throw new SluiceError('invalid_request', `text: ${problem}`, { param: 'text' });
      }
      const labelled = labelledFrom(
        content,
        !flagged,
        body.category ? [body.category] : decision.flagged_categories,
      );
      const { label_days: days, retention_days: least } = policies.live(tenant).resolve(context)
        .settings.review;
      const origin = {
        decisionId: id,
        userRef,
        expiresAt: Math.round(store.clock() + Math.max(days, least) * DAY),
      };
      const ids = await store.transaction(async (tx) => {
        if (await audit.isRestricted(tx, tenant, id)) throw missing;
        const added = [await suites.add(tx, { tenant, suite: 'regression', labelled, origin })];
        await audit.appendEvent(tx, {
          tenant,
          type: 'suite.extended',
          actor,
          subject: 'regression',
          after: { ids: added, decision_id: id },
        });
        return added;
      });
      return reply.code(201).send({ ids });
    },
  );
}
