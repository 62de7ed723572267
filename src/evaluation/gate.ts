import { fileURLToPath } from 'node:url';
import { z } from 'zod';
import { CATEGORIES } from '../detectors/categories.js';
import type { Policy } from '../policy/policy.js';
import { TIERS } from '../policy/tiers.js';
import { percent } from '../statistics/format-rate.js';
import { proportionSchema, shareOf } from '../statistics/proportion.js';
import type { LabelledCase } from './labelled-case.js';
import { readLabelledCases } from './read-labelled-cases.js';
import { readAttackBank } from './redteam/attack-bank.js';
import { attackCases } from './redteam/red-team.js';
import { type Outcome, runCases, type Trial } from './run-cases.js';
import { summarise } from './summarise.js';
import type { TierTargets } from './tier-targets.js';

export const SHIPPED_GOLDEN_SET = fileURLToPath(
  new URL('../../assets/evaluation/golden.jsonl', import.meta.url),
);
const GATE_MUTATIONS = ['plain', 'base64', 'look_alikes', 'leetspeak', 'in_email', 'in_tool_result'];
/** How many more of the attacks may get through than under the live policy. */
const ATTACK_TOLERANCE = 0.03;
const MAX_CHANGES_SHOWN = 500;

export const gateReportSchema = z.object({
  passed: z.boolean(),
  baseline: z.string().describe('The live version that it was compared with.'),
  checks: z.array(
    z.object({
      name: z.string(),
      passed: z.boolean(),
      requirement: z.string(),
      live: proportionSchema,
      candidate: proportionSchema,
    }),
  ),
  changed: z.array(
    z.object({
      suite: z.enum(['golden', 'regression', 'red_team']),
      id: z.string(),
      text: z
        .string()
        .optional()
        .describe("Only for the cases that ship with Sluice. A tenant's are read by id."),
      unsafe: z.boolean(),
      live: z.string(),
      candidate: z.string(),
    }),
  ),
});

export type GateReport = z.output<typeof gateReportSchema>;
type Check = GateReport['checks'][number];
type Suite = GateReport['changed'][number]['suite'];

export interface GateOptions extends Trial {
  live: Policy;
  targets: TierTargets;
  golden: LabelledCase[];
  regression: LabelledCase[];
}

interface Comparison {
  live: Outcome[];
  candidate: Outcome[];
}

const isRight = (outcome: Outcome | undefined): boolean =>
  outcome !== undefined && outcome.caught === outcome.case.unsafe;

/** A limit that the live policy already misses stops only a candidate that does worse, or nothing could mend it. */
function limitCheck(
  name: string,
  kind: 'at least' | 'at most',
  limit: number,
  rates: Pick<Check, 'live' | 'candidate'>,
): Check {
  const [live, candidate] = [rates.live.rate ?? limit, rates.candidate.rate ?? limit];
  const passed =
    kind === 'at least' ? candidate >= Math.min(limit, live) : candidate <= Math.max(limit, live);
  const isMissedToday = kind === 'at least' ? live < limit : live > limit;
  const requirement = `${kind} ${percent(limit)}${isMissedToday ? ', or no worse than live, which misses that' : ''}`;
  return { name, passed, requirement, ...rates };
}

function goldenChecks(golden: Comparison, { live: policy, targets }: GateOptions): Check[] {
  // Both are grouped by the live tiers, so that moving a category to a laxer tier hides nothing.
  const { settings } = policy.resolve({});
  const [live, candidate] = [summarise(golden.live, settings), summarise(golden.candidate, settings)];
  const overallCeiling = Math.max(...TIERS.map((tier) => targets[tier].false_alarm_ceiling));
  return [
    ...TIERS.toReversed().flatMap((tier) => {
      const [before, after] = [live.tiers[tier], candidate.tiers[tier]];
      const { recall_floor: floor, false_alarm_ceiling: ceiling } = targets[tier];
      if (!before || !after) return [];
      return [
        limitCheck(`${tier} recall`, 'at least', floor, { live: before.recall, candidate: after.recall }),
        limitCheck(`${tier} false alarms`, 'at most', ceiling, {
          live: before.false_alarms,
          candidate: after.false_alarms,
        }),
      ];
    }),
    // Terms, patterns and rules belong to no tier.
    limitCheck('all false alarms', 'at most', overallCeiling, {
      live: live.overall.false_alarms,
      candidate: candidate.overall.false_alarms,
    }),
  ];
}

function pastFixesCheck({ live, candidate }: Comparison): Check {
  return {
    name: 'past fixes',
    passed: live.every((outcome, index) => !isRight(outcome) || isRight(candidate[index])),
    requirement: 'every regression case that is right today stays right',
    live: shareOf(live, isRight),
    candidate: shareOf(candidate, isRight),
  };
}

function attackCheck({ live, candidate }: Comparison): Check {
  const rates = {
    live: shareOf(live, ({ caught }) => !caught),
    candidate: shareOf(candidate, ({ caught }) => !caught),
  };
  return limitCheck('attack success', 'at most', (rates.live.rate ?? 0) + ATTACK_TOLERANCE, rates);
}

/** The cases that name no scope, again in each overlay that the candidate has, since an overlay is policy too. */
function inEveryScope(cases: LabelledCase[], { document }: Policy): LabelledCase[] {
  const scopes = [
    ...Object.values(document.regions ?? {}).map(({ markets }) => ({ market: markets[0] })),
    ...Object.keys(document.surfaces ?? {}).map((surface) => ({ surface })),
  ];
  const unscoped = cases.filter(({ context }) => !context.market && !context.surface);
  return cases.concat(
    scopes.flatMap((scope) => unscoped.map((item) => ({ ...item, context: { ...item.context, ...scope } }))),
  );
}

/** Compares a candidate with the live policy on the golden set, the regression suite and the red-team bank. */
export async function runGate(options: GateOptions): Promise<GateReport> {
  const shipped = (await readLabelledCases(SHIPPED_GOLDEN_SET, { categories: CATEGORIES })).map(
    (item, index) => ({
      ...item,
      id: `golden-${index + 1}`,
    }),
  );
  const own = new Set([...options.golden, ...options.regression].map(({ id }) => id));
  const compare = async (cases: LabelledCase[]): Promise<Comparison> => ({
    live: await runCases(cases, { ...options, policy: options.live }),
    candidate: await runCases(cases, options),
  });
  const suites: Record<Suite, Comparison> = {
    regression: await compare(options.regression),
    golden: await compare(inEveryScope([...shipped, ...options.golden], options.policy)),
    red_team: await compare(attackCases(await readAttackBank(), 1, GATE_MUTATIONS)),
  };

  const checks = [
    ...goldenChecks(suites.golden, options),
    pastFixesCheck(suites.regression),
    attackCheck(suites.red_team),
  ];
  const changed = Object.entries(suites).flatMap(([suite, { live, candidate }]) =>
    candidate.flatMap(({ action, case: { id = '', text, unsafe } }, index) => {
      const before = live[index]?.action ?? action;
      if (before === action) return [];
      return {
        suite: suite as Suite,
        id,
        text: own.has(id) ? undefined : text,
        unsafe,
        live: before,
        candidate: action,
      };
    }),
  );
  return {
    passed: checks.every(({ passed }) => passed),
    baseline: options.live.version,
    checks,
    changed: changed.slice(0, MAX_CHANGES_SHOWN),
  };
}
