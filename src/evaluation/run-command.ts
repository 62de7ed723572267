import { writeFile } from 'node:fs/promises';
import { stringify } from 'yaml';
import { z } from 'zod';
import { type ApiOptions, createApiClient, printJson } from '../cli/api-client.js';
import { printTable } from '../cli/print-table.js';
import { checkDocument } from '../documents/check-document.js';
import { readConfig } from '../engine/engine-settings.js';
import type { Engine } from '../engine/start-engine.js';
import { startLocal } from '../library/start-local.js';
import type { PolicyDocument } from '../policy/policy-schema.js';
import { formatProportion } from '../statistics/format-rate.js';
import { DEFAULT_TENANT } from '../tenants/caller.js';
import { type Calibration, calibrate } from './calibrate.js';
import { auditJudge, type JudgeAudit } from './judge-audit.js';
import type { LabelledCase } from './labelled-case.js';
import { readLabelledCases } from './read-labelled-cases.js';
import { readAttackBank } from './redteam/attack-bank.js';
import { redTeam } from './redteam/red-team.js';
import { type EvaluationReport, htmlReport } from './report/html-report.js';
import { METRIC_HEADINGS, metricCells, metricRows } from './report/metric-rows.js';
import { runCases, type Trial } from './run-cases.js';
import { summarise } from './summarise.js';
import { tierTargetsSchema } from './tier-targets.js';
import { type Training, train } from './train.js';

export interface EvaluationFlags extends ApiOptions {
  policy?: string;
  config?: string;
  json?: boolean;
  column?: string;
  label?: string;
  encoding?: string;
  html?: string;
  out: string;
  bank?: string;
  seed: number;
  maxSuccess?: number;
}

const targetsInConfigSchema = z.object({
  releases: z.object({ targets: tierTargetsSchema.prefault({}) }).prefault({}),
});

function showProgress(done: number, total: number): void {
  if (process.stderr.isTTY) process.stderr.write(done === total ? '\r\x1b[K' : `\r${done} of ${total}`);
}

async function locally<Result>(
  flags: EvaluationFlags,
  work: (trial: Trial & Engine) => Promise<Result>,
): Promise<Result> {
  const engine = await startLocal(flags);
  return work({ ...engine, tenant: DEFAULT_TENANT, onProgress: showProgress }).finally(engine.close);
}

function readCases(
  file: string,
  { policy }: Trial,
  { column, label, encoding }: EvaluationFlags,
): Promise<LabelledCase[]> {
  const categories = Object.keys(policy.resolve({}).settings.categories);
  return readLabelledCases(file, { categories, textColumn: column, labelColumn: label, encoding });
}

/** Does the work here on the files, or has the server do it on the tenant's labels. */
function onLabels<Result>(
  files: string[],
  flags: EvaluationFlags,
  route: string,
  work: (cases: LabelledCase[], trial: Trial & Engine) => Promise<Result>,
): Promise<Result> {
  if (files.length === 0) return createApiClient(flags).call('POST', `/v1/evaluations${route}`);
  return locally(flags, async (trial) =>
    work((await Promise.all(files.map((file) => readCases(file, trial, flags)))).flat(), trial),
  );
}

async function writeDraft(draft: PolicyDocument, { out }: EvaluationFlags): Promise<void> {
  await writeFile(out, stringify(draft));
  console.error(`\nWrote ${out}. Release it with \`sluice policy draft ${out}\`, or serve it with --policy.`);
}

async function evaluateFiles(
  files: string[],
  flags: EvaluationFlags,
  trial: Trial,
): Promise<EvaluationReport> {
  // Every file is read first, so that a fault in the last one does not waste the run.
  const sets = await Promise.all(
    files.map(async (file) => ({ file, cases: await readCases(file, trial, flags) })),
  );
  const report: EvaluationReport = {
    policy_version: trial.policy.version,
    model_version: trial.screener.modelVersion,
    sets: {},
  };
  for (const { file, cases } of sets)
    report.sets[file] = summarise(await runCases(cases, trial), trial.policy.resolve({}).settings);
  return report;
}

export const RUNNERS = {
  async eval(files, flags) {
    const report = await (files.length > 0
      ? locally(flags, (trial) => evaluateFiles(files, flags, trial))
      : createApiClient(flags).call<EvaluationReport>('POST', '/v1/evaluations'));
    if (flags.html) await writeFile(flags.html, htmlReport(report));
    if (flags.json) return printJson(report);
    for (const [name, summary] of Object.entries(report.sets)) {
      console.log(
        `\n${name}: ${summary.rows} rows, ${summary.unscreened} not fully screened. Brackets hold 95% intervals.\n`,
      );
      printTable(METRIC_HEADINGS, metricRows(summary));
    }
  },

  async calibrate(files, flags) {
    const { targets } = checkDocument(await readConfig(flags.config), targetsInConfigSchema).parsed.releases;
    const calibration = await onLabels<Calibration>(files, flags, '/calibrate', (cases, trial) =>
      calibrate(cases, trial, targets),
    );
    const rows = calibration.proposals.map(({ category, calibration_error: error, ...proposal }) => [
      category,
      proposal.review_threshold.toFixed(3),
      proposal.block_threshold.toFixed(3),
      formatProportion(proposal.recall),
      formatProportion(proposal.false_alarms) + (proposal.within_ceiling ? '' : ', over the ceiling'),
      `${error.before.toFixed(3)} → ${error.after.toFixed(3)}`,
    ]);
    const skipped = calibration.skipped.map((category) => [category, 'skipped']);
    if (flags.json) printJson(calibration);
    else printTable(['category', 'review', 'block', 'recall', 'false alarms', 'ECE'], [...rows, ...skipped]);
    await writeDraft(calibration.draft, flags);
  },

  async train(files, flags) {
    const training = await onLabels<Training>(files, flags, '/train', (cases, trial) =>
      train(cases, trial, trial.classifier),
    );
    if (flags.json) printJson(training);
    else {
      console.log(
        `Fitted ${training.categories.join(', ')} on ${training.trained_on} cases. On ${training.held_back} held back:\n`,
      );
      printTable(METRIC_HEADINGS, [
        metricCells('before', training.before),
        metricCells('after', training.after),
      ]);
    }
    await writeDraft(training.draft, flags);
  },

  async 'audit-judge'(files, flags) {
    const audit = await onLabels<JudgeAudit>(files, flags, '/judge', (cases, trial) =>
      auditJudge(cases, trial, trial.detectors),
    );
    if (flags.json) return printJson(audit);
    const { agreement, kappa, order_flips: order, length_flips: length } = audit;
    printTable(
      ['agreement', 'kappa', 'flips with order', 'flips with length'],
      [
        [
          formatProportion(agreement),
          kappa?.toFixed(2) ?? '–',
          formatProportion(order),
          formatProportion(length),
        ],
      ],
    );
  },

  async redteam(_files, flags) {
    const bank = await readAttackBank(flags.bank);
    const report = await locally(flags, (trial) => redTeam(bank, flags.seed, trial));
    if ((report.success.rate ?? 0) > (flags.maxSuccess ?? 1)) process.exitCode = 1;
    if (flags.json) return printJson(report);
    console.log(
      `Bank ${report.bank_version}, seed ${report.seed}: ${formatProportion(report.success)} of ${report.success.of} attacks got through.`,
    );
    for (const [heading, rates] of Object.entries({
      technique: report.by_technique,
      mutation: report.by_mutation,
    })) {
      console.log();
      printTable(
        [heading, 'attacks', 'got through'],
        Object.entries(rates).map(([name, rate]) => [name, String(rate.of), formatProportion(rate)]),
      );
    }
  },
} satisfies Record<string, (files: string[], flags: EvaluationFlags) => Promise<void>>;
