import type { Scores } from '../detectors/categories.js';
import type { Finding } from '../detectors/detector.js';
import { directionOf, type ScreenContext } from '../detectors/screen-context.js';
import { isContainer } from '../documents/nesting.js';
import type { Condition } from './sections/rule.js';

/** What a rule can ask about. */
export interface Facts {
  scores: Scores;
  findings: Finding[];
  language: string;
  context: ScreenContext;
}

function findingsMatching({ finding }: Condition, findings: Finding[]): Finding[] {
  return findings.filter(
    ({ category, type }) => category === finding?.category && (finding.type ?? type) === type,
  );
}

function scoreMatches(
  { category, at_least: from = 0, below }: NonNullable<Condition['score']>,
  scores: Scores,
): boolean {
  const score = scores[category];
  // A category that was not screened is not "below" anything.
  return score !== undefined && score >= from && (below === undefined || score < below);
}

function contextMatches(wanted: NonNullable<Condition['context']>, context: ScreenContext): boolean {
  return Object.entries(wanted).every(([field, allowed]) => {
    const actual = field
      .split('.')
      .reduce<unknown>((node, key) => (isContainer(node) ? node[key] : undefined), context);
    // Markets and surfaces match in any letter case, as they do for overlays.
    const fold = (value: unknown): unknown =>
      (field === 'market' || field === 'surface') && typeof value === 'string' ? value.toLowerCase() : value;
    return [allowed].flat().some((value) => fold(value) === fold(actual));
  });
}

export function matches(condition: Condition, facts: Facts): boolean {
  const { all, any, not, score, finding, direction, source, language, context } = condition;
  if (all && !all.every((branch) => matches(branch, facts))) return false;
  if (any && !any.some((branch) => matches(branch, facts))) return false;
  if (not && matches(not, facts)) return false;
  if (score && !scoreMatches(score, facts.scores)) return false;
  if (finding && findingsMatching(condition, facts.findings).length < finding.at_least) return false;
  if (direction && direction !== directionOf(facts.context.source)) return false;
  if (source && source !== facts.context.source) return false;
  if (language && language !== facts.language) return false;
  return !context || contextMatches(context, facts.context);
}

/** The findings that a condition asks for, which are what its rule's `redact` masks. */
export function findingsNamedBy(condition: Condition, findings: Finding[]): Finding[] {
  const branches = [...(condition.all ?? []), ...(condition.any ?? [])];
  return [
    ...findingsMatching(condition, findings),
    ...findings.filter(({ category }) => category === condition.score?.category),
    ...branches.flatMap((branch) => findingsNamedBy(branch, findings)),
  ];
}
