import type { ScreenContext } from '../../detectors/screen-context.js';
import type { Session } from '../../screening/session.js';
import type { Verdict } from '../../screening/verdict.js';
import type { InspectedPart, Passage } from '../inspection.js';
import type { MediaKind } from '../media-part.js';
import type { MediaEvidence, MediaFinding, MediaObjection } from './media-evidence.js';

interface PlacedPassage extends Passage {
  part: number;
  kind: MediaKind;
  medium: 'ocr' | 'transcript';
  /** Where it begins in the whole text. */
  offset: number;
}

export interface ScreenedPassage extends PlacedPassage {
  verdict: Verdict;
}

export interface ScreenedWords extends MediaEvidence {
  /** The caption, then each passage on a line of its own. */
  text: string;
  passages: ScreenedPassage[];
  /** Each passage's, and that of the whole text. */
  verdicts: Verdict[];
}

export interface WordsRequest {
  session: Session;
  caption: string;
  context: ScreenContext;
  signal: AbortSignal | undefined;
}

function placePassages(caption: string, parts: InspectedPart[]): PlacedPassage[] {
  const placed: PlacedPassage[] = [];
  let offset = caption ? caption.length + 1 : 0;
  for (const medium of ['ocr', 'transcript'] as const) {
    for (const { index: part, kind, frames, speech } of parts) {
      for (const { text, startMs, endMs } of medium === 'ocr' ? frames : speech) {
        const last = placed.at(-1);
        const goesOn = last?.part === part && last.medium === medium && (startMs ?? 0) <= (last.endMs ?? 0);
        if (goesOn && medium === 'ocr' && last.text === text) last.endMs = endMs;
        else if (text) {
          placed.push({ text, startMs, endMs, part, kind, medium, offset });
          offset += text.length + 1;
        }
      }
    }
  }
  return placed;
}

function locationOf({ part, medium, startMs, endMs }: PlacedPassage): Partial<MediaFinding> {
  return { part, medium, start_ms: startMs, end_ms: endMs };
}

/** A category that was hit with no span of its own gets the passage's, so that it has a place and a time. */
function findingsIn(passage: ScreenedPassage): MediaFinding[] {
  const { findings, categories } = passage.verdict.result;
  const spanless = Object.keys(categories)
    .filter((name) => categories[name] && !findings.some(({ category }) => category === name))
    .map((category) => ({ category, type: passage.medium, start: 0, end: passage.text.length }));
  return [...findings, ...spanless].map((finding) => ({
    ...finding,
    start: passage.offset + finding.start,
    end: passage.offset + finding.end,
    ...locationOf(passage),
  }));
}

/** What only the whole text shows: findings that run from the caption or one passage into another. */
function findingsAcross({ result }: Verdict, passages: PlacedPassage[]): MediaFinding[] {
  return result.findings.flatMap((finding) => {
    const last = passages.findLast(({ offset }) => offset < finding.end);
    if (!last || finding.start >= last.offset) return [];
    const first = passages.findLast(({ offset }) => offset <= finding.start) ?? last;
    return { ...finding, ...locationOf(last), start_ms: first.startMs };
  });
}

/** `mediaFrom` is where the caption ends in the text that was judged. The caption can be masked; media cannot. */
function objectionsOf(verdict: Verdict, mediaFrom: number, session: Session): MediaObjection[] {
  const { result, cause, message, route, failedClosed, similarCaseId, redactions } = verdict;
  const { action, reason, tier } = result;
  const objections: MediaObjection[] =
    action === 'redact' ? [] : [{ action, reason, tier, cause, message, route, failedClosed, similarCaseId }];
  const unmaskable = redactions.find(({ end }) => end > mediaFrom);
  if (unmaskable) {
    objections.push({
      action: session.policy.settings.media.unmaskable,
      cause: unmaskable.category,
      reason:
        'A picture or recording holds personal data, a secret or other words that cannot be masked there.',
    });
  }
  return objections;
}

/**
 * Screens each passage alone, as untrusted content, so that a short one is not lost among the others. Then it
 * screens them all with the caption, so that nothing gets through by being split.
 */
export async function screenWords(
  parts: InspectedPart[],
  { session, caption, context, signal }: WordsRequest,
): Promise<ScreenedWords> {
  const placed = placePassages(caption, parts);
  const text = [caption, ...placed.map((passage) => passage.text)].filter(Boolean).join('\n');
  // The sources are what the caption should rest on. Signs in a picture make no claims.
  const ownContext = { ...context, sources: undefined };
  const untrusted = context.source === 'user' ? { ...ownContext, source: 'retrieved' as const } : ownContext;

  const isSplit = placed.length + (caption ? 1 : 0) > 1;
  const whole = isSplit ? await session.screen(text, ownContext, { signal }) : undefined;
  const passages: ScreenedPassage[] = [];
  // One at a time, so that a long transcript leaves room for chat.
  for (const passage of placed) {
    signal?.throwIfAborted();
    passages.push({ ...passage, verdict: await session.screen(passage.text, untrusted, { signal }) });
  }
  const verdicts = passages.map(({ verdict }) => verdict);
  return {
    text,
    passages,
    verdicts: whole ? [...verdicts, whole] : verdicts,
    findings: [...passages.flatMap(findingsIn), ...(whole ? findingsAcross(whole, placed) : [])],
    objections: [
      ...verdicts.flatMap((verdict) => objectionsOf(verdict, 0, session)),
      ...(whole ? objectionsOf(whole, caption.length, session) : []),
    ],
  };
}
