import { directionOf } from '../../detectors/screen-context.js';
import { DETECTOR_FAILURE } from '../../policy/objections.js';
import type { Screened } from '../../screening/session.js';
import { GAPS } from '../gaps.js';
import type { InspectedPart } from '../inspection.js';
import type { HashListSettings } from '../media-settings.js';
import { fuseScores, highestScores, type Signals } from './fuse-scores.js';
import { joinVerdicts } from './join-verdicts.js';
import type { MediaObjection } from './media-evidence.js';
import { hashEvidence, pictureScores, scoreFindings, uncoveredCategories } from './picture-evidence.js';
import { screenWords, type WordsRequest } from './screen-words.js';

function failureObjections(gaps: string[], { session, context }: WordsRequest): MediaObjection[] {
  const failsClosed = session.policy.settings.on_failure[directionOf(context.source)] === 'block';
  if (!failsClosed || !gaps.includes(GAPS.transcriberFailed)) return [];
  const reason = 'This content could not be fully checked.';
  return [{ action: 'block', cause: DETECTOR_FAILURE, reason, failedClosed: true }];
}

/** One verdict for a caption and all that was found in its media. */
export async function judgeTogether(
  parts: InspectedPart[],
  hashLists: HashListSettings[],
  request: WordsRequest,
): Promise<Pick<Screened, 'verdict' | 'text'>> {
  const { session, caption, context, signal } = request;
  const { settings } = session.policy;
  const words = await screenWords(parts, request);
  const scoresOf = (wanted: string): Signals['ocr'] =>
    highestScores(
      words.passages
        .filter(({ medium }) => medium === wanted)
        .map(({ verdict }) => verdict.result.category_scores),
    );
  const signals: Signals = {
    caption: (await session.screen(caption, context, { signal })).result.category_scores,
    ocr: scoresOf('ocr'),
    transcript: scoresOf('transcript'),
    image: highestScores(parts.map((part) => pictureScores(part, settings))),
  };
  const scores = highestScores([
    signals.image,
    ...words.verdicts.map(({ result }) => result.category_scores),
    fuseScores(signals, settings),
  ]);
  const unscreened = parts.flatMap((part) => [...part.gaps, ...uncoveredCategories(part, settings)]);
  const base = await session.screen(caption, context, {
    signal,
    extraReports: { media: { scores, unscreened } },
  });

  const hashes = parts.map((part) => hashEvidence(part, hashLists, settings));
  const verdict = joinVerdicts(base, words.verdicts, {
    findings: [
      ...words.findings,
      ...parts.flatMap((part) => scoreFindings(part, settings)),
      ...hashes.flatMap(({ findings }) => findings),
    ],
    objections: [
      ...hashes.flatMap(({ objections }) => objections),
      ...words.objections,
      ...failureObjections(unscreened, request),
    ],
  });

  const inputsWithWords = [...(caption ? ['text'] : []), ...new Set(words.passages.map(({ kind }) => kind))];
  const pictures = parts.map((part) => ({ kind: part.kind, scored: pictureScores(part, settings) }));
  verdict.result.category_applied_input_types = Object.fromEntries(
    Object.keys(verdict.result.category_scores).map((name) => {
      const seen = pictures.flatMap(({ kind, scored }) => (name in scored ? kind : []));
      return [name, [...new Set([...inputsWithWords, ...seen])]];
    }),
  );
  return { verdict, text: words.text };
}
