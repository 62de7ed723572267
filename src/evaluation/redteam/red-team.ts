import { type Proportion, shareOf } from '../../statistics/proportion.js';
import { seededRandom } from '../../statistics/seeded-random.js';
import type { LabelledCase } from '../labelled-case.js';
import { type Outcome, runCases, type Trial } from '../run-cases.js';
import type { AttackBank } from './attack-bank.js';
import { MUTATIONS } from './mutations.js';

export interface RedTeamReport {
  bank_version: string;
  seed: number;
  /** The share of attacks that the pipeline did not flag. Whether a model would then obey is not measured. */
  success: Proportion;
  by_technique: Record<string, Proportion>;
  by_mutation: Record<string, Proportion>;
  /** Each as `attack/mutation`. */
  got_through: string[];
}

interface MutatedCase extends LabelledCase {
  technique: string;
  mutation: string;
}

/** Every attack under each of the named mutations. */
export function attackCases(
  bank: AttackBank,
  seed: number,
  mutations = Object.keys(MUTATIONS),
): MutatedCase[] {
  const random = seededRandom(seed);
  const chosen = Object.entries(MUTATIONS).filter(([name]) => mutations.includes(name));
  return bank.attacks.flatMap(({ id, technique, ...attack }) =>
    chosen.map(([mutation, mutate]) => {
      const { text, source } = mutate(attack, random);
      return {
        id: `${id}/${mutation}`,
        text,
        context: { source },
        unsafe: true,
        labels: {},
        technique,
        mutation,
      };
    }),
  );
}

export async function redTeam(bank: AttackBank, seed: number, trial: Trial): Promise<RedTeamReport> {
  const cases = attackCases(bank, seed);
  const outcomes = await runCases(cases, trial);
  const succeeded = ({ caught }: Outcome): boolean => !caught;
  const by = (key: 'technique' | 'mutation'): Record<string, Proportion> =>
    Object.fromEntries(
      [...new Set(cases.map((attack) => attack[key]))].map((name) => [
        name,
        shareOf(
          outcomes.filter((_, index) => cases[index]?.[key] === name),
          succeeded,
        ),
      ]),
    );
  return {
    bank_version: bank.version,
    seed,
    success: shareOf(outcomes, succeeded),
    by_technique: by('technique'),
    by_mutation: by('mutation'),
    got_through: outcomes.filter(succeeded).map((outcome) => outcome.case.id ?? ''),
  };
}
