import { OPENAI_CATEGORIES } from '../detectors/categories.js';
import type { Finding } from '../detectors/detector.js';
import { isFlagged } from '../policy/actions.js';
import type { Ruling } from '../policy/decide.js';
import type { Evidence } from '../policy/objections.js';
import { mergeSpans } from '../text/merge-spans.js';
import { createPlaceholders } from '../text/placeholders.js';
import type { ScreenResult } from './verdict.js';

const SCORE_PRECISION = 1e6;

/** A span in a scored category means something only when that category was hit. Overlaps become one. */
function shownFindings({ findings, scores }: Evidence, { hits }: Ruling): Finding[] {
  if (findings.length === 0) return [];
  const categories = new Set(findings.map(({ category }) => category));
  return [...categories]
    .filter((category) => scores[category] === undefined || hits.includes(category))
    .flatMap((category) => mergeSpans(findings.filter((finding) => finding.category === category)))
    .sort((first, second) => first.start - second.start);
}

/** What the caller is told. */
export function describeResult(text: string, evidence: Evidence, ruling: Ruling): ScreenResult {
  const scores: ScreenResult['category_scores'] = {};
  const categories: ScreenResult['categories'] = {};
  for (const name in evidence.scores) {
    scores[name] = Math.round((evidence.scores[name] ?? 0) * SCORE_PRECISION) / SCORE_PRECISION;
    categories[name] = ruling.hits.includes(name);
  }
  for (const name of OPENAI_CATEGORIES) {
    scores[name] ??= 0;
    categories[name] ??= false;
  }
  const result: ScreenResult = {
    action: ruling.action,
    flagged: isFlagged(ruling.action),
    categories,
    category_scores: scores,
    findings: shownFindings(evidence, ruling),
    tier: ruling.tier,
    reason: ruling.reason,
    rules: ruling.rule ? [ruling.rule.id] : [],
    language: evidence.language,
    unscreened: evidence.unscreened,
  };
  if (ruling.action === 'replace') result.text = ruling.message;
  else if (ruling.action !== 'block' && ruling.redactions.length > 0) {
    result.text = createPlaceholders().mask(text, ruling.redactions);
  }
  return result;
}
