import type { Finding } from '../detectors/detector.js';
import { SluiceError } from '../errors.js';
import { type Action, isFlagged, isStricter } from '../policy/actions.js';
import { highestTier } from '../policy/tiers.js';
import type { DetectorRun, Verdict } from '../screening/verdict.js';
import { mergeSpans } from '../text/merge-spans.js';

/** Something that the gateway holds against a text, from what only it knows: the rest of the exchange. */
export interface Objection {
  action: Action;
  cause: string;
  reason: string;
  findings?: Finding[];
}

export function withRule(verdict: Verdict, name: string): Verdict {
  return { ...verdict, result: { ...verdict.result, rules: [...verdict.result.rules, `gateway:${name}`] } };
}

export function withObjection(verdict: Verdict, objection: Objection | undefined): Verdict {
  if (!objection) return verdict;
  const { action, cause, reason, findings = [] } = objection;
  const redactions =
    action === 'redact' ? mergeSpans([...verdict.redactions, ...findings]) : verdict.redactions;
  const result = { ...verdict.result, findings: [...verdict.result.findings, ...findings] };
  if (!isStricter(action, result.action)) return withRule({ ...verdict, redactions, result }, cause);
  const stricter = { ...result, action, reason, flagged: isFlagged(action) };
  return withRule({ ...verdict, cause, redactions, result: stricter }, cause);
}

function joinRuns(runs: DetectorRun[]): DetectorRun[] {
  const byName = new Map<string, DetectorRun>();
  for (const run of runs) {
    const { ms = 0, outcome = 'ok' } = byName.get(run.name) ?? {};
    byName.set(run.name, {
      name: run.name,
      ms: ms + run.ms,
      outcome: outcome === 'ok' ? run.outcome : outcome,
    });
  }
  return [...byName.values()];
}

/** `main`, with the scores, rules, gaps and costs of `other` added. Its action and spans stay its own. */
export function absorb(main: Verdict, other: Verdict): Verdict {
  const scores = { ...main.result.category_scores };
  const categories = { ...main.result.categories };
  for (const [name, score] of Object.entries(other.result.category_scores)) {
    scores[name] = Math.max(scores[name] ?? 0, score);
    categories[name] ||= other.result.categories[name] ?? false;
  }
  return {
    ...main,
    runs: joinRuns([...main.runs, ...other.runs]),
    totalMs: main.totalMs + other.totalMs,
    result: {
      ...main.result,
      categories,
      category_scores: scores,
      tier: highestTier([main.result.tier, other.result.tier]),
      rules: [...new Set([...main.result.rules, ...other.result.rules])],
      unscreened: [...new Set([...main.result.unscreened, ...other.result.unscreened])],
    },
  };
}

export function screeningFailed(what: 'request' | 'answer'): SluiceError {
  return new SluiceError('screening_failed', `A detector failed, so the ${what} was not passed on.`);
}
