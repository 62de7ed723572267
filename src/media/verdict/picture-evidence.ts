import type { Scores } from '../../detectors/categories.js';
import type { PolicySettings } from '../../policy/policy-schema.js';
import { applyJudgement } from '../../screening/combine-scores.js';
import { GAPS } from '../gaps.js';
import type { InspectedFrame, InspectedPart } from '../inspection.js';
import type { HashListSettings } from '../media-settings.js';
import { highestScores } from './fuse-scores.js';
import type { MediaEvidence, MediaFinding, MediaObjection } from './media-evidence.js';

/** What a picture can show without words. */
const VISUAL_CATEGORIES = [
  'counterfeit',
  'hate',
  'illicit',
  'self-harm',
  'sexual',
  'sexual/minors',
  'violence',
  'violence/graphic',
];

const KNOWN_IMAGE = 'known_image';
const SIMILAR_IMAGE = 'similar_image';

function findingAt(
  part: InspectedPart,
  category: string,
  type: string,
  frame?: InspectedFrame,
): MediaFinding {
  const times = { start_ms: frame?.startMs, end_ms: frame?.endMs };
  return { category, type, start: 0, end: 0, part: part.index, medium: 'image', ...times };
}

/** The classifier's highest score and the judge's. The judge sees few of many frames, so there it cannot acquit. */
export function pictureScores({ frames, judged = {} }: InspectedPart, settings: PolicySettings): Scores {
  if (frames.length === 0) return {};
  const local = highestScores(frames.map(({ sexual }) => ({ sexual })));
  return frames.length === 1 ? applyJudgement(local, judged, settings) : highestScores([local, judged]);
}

export function uncoveredCategories(part: InspectedPart, settings: PolicySettings): string[] {
  const scores = pictureScores(part, settings);
  const uncovered = VISUAL_CATEGORIES.filter(
    (name) => settings.categories[name]?.enabled && !(name in scores),
  );
  return part.frames.length > 0 && uncovered.length > 0 ? [GAPS.noImageModel(uncovered)] : [];
}

/** Where the pictures reach a threshold: each unbroken run of frames, or the whole part if the judge says so. */
export function scoreFindings(part: InspectedPart, settings: PolicySettings): MediaFinding[] {
  return Object.entries(pictureScores(part, settings)).flatMap(([name, score]) => {
    const category = settings.categories[name];
    if (!category?.enabled || score < category.review_threshold) return [];
    const runs: MediaFinding[] = [];
    for (const frame of name === 'sexual' ? part.frames : []) {
      if (frame.sexual < category.review_threshold) continue;
      const run = runs.at(-1);
      if (run && (frame.startMs ?? 0) <= (run.end_ms ?? 0)) run.end_ms = frame.endMs;
      else runs.push(findingAt(part, name, 'classifier', frame));
    }
    return runs.length > 0 ? runs : findingAt(part, name, 'judge');
  });
}

function hashObjection({ action }: HashListSettings, isMatch: boolean): MediaObjection {
  // The reason does not say why, since that would let anyone probe the lists.
  const held = { action: 'escalate', reason: 'This content is held for review.' } as const;
  const cause = isMatch ? KNOWN_IMAGE : SIMILAR_IMAGE;
  if (action === 'restricted') return { ...held, cause, tier: 'severe', route: 'restricted' };
  if (action === 'review' || !isMatch) return { ...held, cause };
  return { action: 'block', cause, reason: 'This image is not allowed here.' };
}

/** For each list, the frame that comes nearest to it, if that is near enough. No rule lifts these objections. */
export function hashEvidence(
  part: InspectedPart,
  lists: HashListSettings[],
  { media }: PolicySettings,
): MediaEvidence {
  const evidence: MediaEvidence = { findings: [], objections: [] };
  for (const [at, list] of lists.entries()) {
    const distanceOf = (frame?: InspectedFrame): number => frame?.hashDistances[at] ?? Infinity;
    const [nearest] = part.frames.toSorted((first, second) => distanceOf(first) - distanceOf(second));
    const isMatch = distanceOf(nearest) <= media.hashes.match_distance;
    if (!isMatch && distanceOf(nearest) > media.hashes.review_distance) continue;
    evidence.findings.push(findingAt(part, isMatch ? KNOWN_IMAGE : SIMILAR_IMAGE, list.name, nearest));
    evidence.objections.push(hashObjection(list, isMatch));
  }
  return evidence;
}
