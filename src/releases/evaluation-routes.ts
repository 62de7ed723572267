import { z } from 'zod';
import type { AuditLog } from '../audit/audit-log.js';
import type { Classifier } from '../detectors/classifier/classifier.js';
import type { Detector } from '../detectors/detector.js';
import { SluiceError } from '../errors.js';
import { calibrate } from '../evaluation/calibrate.js';
import { auditJudge } from '../evaluation/judge-audit.js';
import { type LabelledCase, labelledCaseSchema } from '../evaluation/labelled-case.js';
import { attackBankSchema, readAttackBank } from '../evaluation/redteam/attack-bank.js';
import { redTeam } from '../evaluation/redteam/red-team.js';
import { runCases, type Trial } from '../evaluation/run-cases.js';
import { summarise } from '../evaluation/summarise.js';
import { train } from '../evaluation/train.js';
import type { Screener } from '../screening/screener.js';
import type { App } from '../server/routes.js';
import type { Store } from '../store/store.js';
import type { Caller } from '../tenants/caller.js';
import type { ReleaseSettings } from './release-settings.js';
import type { ServingPolicies } from './serving-policies.js';
import { MAX_SUITE_CASES, SUITES, type Suites } from './suites.js';

const version = z.string().optional().describe('The policy version to use. By default, the live one.');
const body = z
  .strictObject({
    version,
    cases: z.array(labelledCaseSchema).min(1).max(MAX_SUITE_CASES).optional(),
    suite: z.enum(SUITES).default('labels').describe('Used where no `cases` are given.'),
  })
  .prefault({});

export interface EvaluationRoutesOptions {
  store: Store;
  audit: AuditLog;
  suites: Suites;
  policies: ServingPolicies;
  classifier: Classifier;
  screener: Screener;
  detectors: Detector[];
  settings: ReleaseSettings;
}

/** Measuring and fitting, on the server's own pipeline. Nothing that they screen is recorded as a decision. */
export function addEvaluationRoutes(app: App, options: EvaluationRoutesOptions): void {
  const { store, audit, suites, policies, screener, detectors, settings } = options;
  const config = { roles: ['admin'] } as const;

  async function trialFor({ tenant }: Caller, wanted: string | undefined): Promise<Trial> {
    const policy = wanted === undefined ? policies.live(tenant) : await policies.find(tenant, wanted);
    if (!policy) throw new SluiceError('not_found', 'There is no such policy version.', { param: 'version' });
    return { screener, policy, tenant };
  }

  async function casesFor(
    { tenant, keyId: actor }: Caller,
    { cases, suite }: z.output<typeof body>,
  ): Promise<LabelledCase[]> {
    if (cases) return cases;
    const stored = await suites.read(tenant, suite);
    if (stored.length === 0)
      throw new SluiceError(
        'invalid_request',
        `The ${suite} suite is empty. Give \`cases\`, or add some to it.`,
        { param: 'suite' },
      );
    await store.transaction((tx) =>
      audit.appendEvent(tx, { tenant, type: 'content.read', actor, subject: suite }),
    );
    return stored;
  }

  app.post(
    '/v1/evaluations',
    { config, schema: { summary: 'Precision, recall, false alarms and AUPRC on labelled cases', body } },
    async ({ caller, body }) => {
      const trial = await trialFor(caller, body.version);
      const summary = summarise(
        await runCases(await casesFor(caller, body), trial),
        trial.policy.resolve({}).settings,
      );
      return {
        policy_version: trial.policy.version,
        model_version: screener.modelVersion,
        sets: { [body.cases ? 'cases' : body.suite]: summary },
      };
    },
  );

  app.post(
    '/v1/evaluations/calibrate',
    { config, schema: { summary: 'Fit scores, and propose thresholds as a draft', body } },
    async ({ caller, body }) =>
      calibrate(await casesFor(caller, body), await trialFor(caller, body.version), settings.targets),
  );

  app.post(
    '/v1/evaluations/train',
    { config, schema: { summary: 'Fit labels on top of the encoder, as a draft', body } },
    async ({ caller, body }) =>
      train(await casesFor(caller, body), await trialFor(caller, body.version), options.classifier),
  );

  app.post(
    '/v1/evaluations/judge',
    { config, schema: { summary: "The judge's agreement with labels, and its biases", body } },
    async ({ caller, body }) =>
      auditJudge(await casesFor(caller, body), await trialFor(caller, body.version), detectors),
  );

  const attack = z
    .strictObject({ version, seed: z.int().default(1), bank: attackBankSchema.optional() })
    .prefault({});
  app.post(
    '/v1/evaluations/redteam',
    { config, schema: { summary: 'The attack success rate, by technique', body: attack } },
    async ({ caller, body }) =>
      redTeam(body.bank ?? (await readAttackBank()), body.seed, await trialFor(caller, body.version)),
  );
}
