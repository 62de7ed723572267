import { isFlagged, isStricter } from '../../policy/actions.js';
import { highestTier } from '../../policy/tiers.js';
import type { ScreenResult, Verdict } from '../../screening/verdict.js';
import type { MediaEvidence, MediaObjection } from './media-evidence.js';

const ROUTES = ['standard', 'urgent', 'restricted'] as const;

function hitsOf(base: Verdict, others: Verdict[]): ScreenResult['categories'] {
  const hits = { ...base.result.categories };
  for (const { result } of others) {
    for (const [name, isHit] of Object.entries(result.categories)) hits[name] ||= isHit;
  }
  return hits;
}

/** The caption's verdict, made as strict as the strictest objection from the media. */
export function joinVerdicts(
  base: Verdict,
  others: Verdict[],
  { findings, objections }: MediaEvidence,
): Verdict {
  const { text: maskedCaption, ...result } = base.result;
  const own: MediaObjection = { ...base, action: result.action, reason: result.reason, tier: result.tier };
  const all = [own, ...objections];
  // Content that is withheld for what it holds needs no excuse about a detector.
  const outranks = (next: MediaObjection, best: MediaObjection): boolean =>
    isStricter(next.action, best.action) ||
    (best.failedClosed === true && !next.failedClosed && isStricter(next.action, 'escalate'));
  const chosen = all.reduce((best, next) => (outranks(next, best) ? next : best));
  const { action } = chosen;
  // The caption's verdict has seen every score, so its message is the one that tells of help.
  const message = result.flagged ? base.message : (chosen.message ?? base.message);
  const text = action === 'replace' ? message : maskedCaption;

  return {
    ...base,
    cause: chosen.cause,
    message,
    failedClosed: chosen.failedClosed ?? false,
    route: ROUTES.findLast((route) => all.some((objection) => objection.route === route)),
    similarCaseId: all.find(({ similarCaseId }) => similarCaseId)?.similarCaseId,
    firstStageSample: false,
    runs: [base, ...others].flatMap(({ runs }, at) =>
      runs.filter(({ outcome }) => at === 0 || outcome !== 'ok'),
    ),
    result: {
      ...result,
      ...(text === undefined || action === 'block' ? {} : { text }),
      action,
      flagged: isFlagged(action),
      reason: chosen.reason,
      tier: highestTier(all.map(({ tier = null }) => tier)),
      categories: hitsOf(base, others),
      findings: [...result.findings, ...findings],
      rules: [...new Set([base, ...others].flatMap((verdict) => verdict.result.rules))],
      unscreened: [...new Set([base, ...others].flatMap((verdict) => verdict.result.unscreened))],
    },
  };
}
