import { fileURLToPath } from 'node:url';
import { z } from 'zod';
import { CATEGORIES } from '../detectors/categories.js';
import type { Policy, ScopeContext } from '../policy/policy.js';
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

/** A way into each region and surface that either policy has, since an overlay is policy too. */
function overlayScopes(policies: Policy[]): Map<string, ScopeContext> {
  return new Map(
    policies.flatMap(({ document: { regions = {}, surfaces = {} } }): [string, ScopeContext][] => [
      ...Object.entries(regions).map(([name, { markets }]): [string, ScopeContext] => [
        `region ${name}`,
        { market: markets[0] },
      ]),
      ...Object.keys(surfaces).map((surface): [string, ScopeContext] => [`surface ${surface}`, { surface }]),
    ]),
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
  const goldenCases = [...shipped, ...options.golden];
  const regression = await compare(options.regression);
  const golden = await compare(goldenCases);
  const attacks = await compare(attackCases(await readAttackBank(), 1, GATE_MUTATIONS));
  const checks = [...goldenChecks(golden, options), pastFixesCheck(regression), attackCheck(attacks)];
  const suites: [Suite, Comparison][] = [
    ['regression', regression],
    ['golden', golden],
    ['red_team', attacks],
  ];

  // Each overlay is held to the limits on its own, so that many sound ones cannot hide a broken one.
  for (const [label, scope] of overlayScopes([options.live, options.policy])) {
    const unscoped = goldenCases.filter(({ context }) => !context.market && !context.surface);
    const inScope = await compare(
      unscoped.map((item) => ({ ...item, context: { ...item.context, ...scope } })),
    );
    checks.push(
      ...goldenChecks(inScope, options).map((check) => ({ ...check, name: `${check.name} in ${label}` })),
    );
    suites.push(['golden', inScope]);
  }
  const changed = suites.flatMap(([suite, { live, candidate }]) =>
    candidate.flatMap(({ action, case: { id = '', text, unsafe } }, index) => {
      const before = live[index]?.action ?? action;
      if (before === action) return [];
      return {
        suite,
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
