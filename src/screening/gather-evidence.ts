import type { Detector, Finding } from '../detectors/detector.js';
import type { ScreenContext } from '../detectors/screen-context.js';
import type { Evidence, Precedent } from '../policy/objections.js';
import type { PolicySettings } from '../policy/policy-schema.js';
import type { Detection } from './cascade.js';
import { applyJudgement, combineScores, localScores } from './combine-scores.js';
import { createRequestValues } from './request-values.js';
import type { ScreenOptions } from './session.js';

export interface EvidenceSources {
  text: string;
  context: ScreenContext;
  settings: PolicySettings;
  options: ScreenOptions;
  detection: Detection;
  failed: Detector[];
  skipped: Detector[];
  precedent: Precedent | undefined;
}

/** Joins the detectors' separate reports into the one picture that policy decides on. */
export function gatherEvidence(sources: EvidenceSources): Evidence {
  const { text, context, settings, options, detection, failed, skipped, precedent } = sources;
  const reports = options.extraReports
    ? { ...detection.reports, ...options.extraReports }
    : detection.reports;
  const judgements = Object.values(detection.judgements);
  const wasJudged = judgements.some(({ scores = {} }) => Object.keys(scores).length > 0);
  const local = localScores(reports, settings);

  const findings: Finding[] = [];
  const unscreened = new Set([...failed, ...skipped].map(({ name }) => name));
  for (const report of [...Object.values(reports), ...judgements]) {
    for (const finding of report.findings ?? []) findings.push(finding);
    for (const gap of report.unscreened ?? []) {
      if (!(wasJudged && gap.startsWith('language:'))) unscreened.add(gap);
    }
  }
  const scores = wasJudged
    ? applyJudgement(local, combineScores(detection.judgements, settings.weights), settings)
    : local;
  if (settings.categories.misinformation?.enabled && scores.misinformation === undefined) {
    unscreened.add('misinformation');
  }

  const contains =
    options.requestContains ?? createRequestValues([context.prompt ?? '', ...(context.sources ?? [])]);
  return {
    scores,
    findings,
    language: detection.language,
    context,
    unscreened: [...unscreened],
    // Without the judge the local scores stand, and without the first stage the encoder has seen the text.
    failures: failed
      .filter(({ stage }) => stage !== 'judge' && stage !== 'fast')
      .map(({ finds = [] }) => finds),
    wasInRequest: ({ start, end }) => contains(text.slice(start, end)),
    precedent,
  };
}
