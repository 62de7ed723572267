import type { Sequence } from '../../inference/messages.js';
import type { Tokenizer } from '../../inference/wordpiece.js';
import { sigmoid } from '../../statistics/logistic.js';
import { sentences } from '../../text/sentences.js';
import type { Span } from '../../text/span.js';
import { windowRanges } from '../classifier/windows.js';
import type { ShippedEncoder } from '../shipped-encoder.js';
import { indexEvidence } from './evidence-index.js';
import { withoutReferences, withPlainNumbers } from './missing-details.js';
import { contentStems } from './stems.js';

const WINDOW_TOKENS = 192;
const CLAIM_TOKENS = 64;
const SPECIAL_TOKENS = 3;
const MIN_CLAIM_WORDS = 4;
/**
 * The model doubts nearly every long sentence that sums up several facts, faithful or not. So its doubt counts in
 * full only for a short claim, or for one of which half the words are new. Chosen on the grounding dev files.
 */
const SHORT_CLAIM_TOKENS = 16;
const NEW_WORDS_SHARE = 0.5;
const DISCOUNT = 0.45;

export interface CheckedClaim extends Span {
  /** That the sources do not support it, from 0 to 1. */
  score: number;
}

/** A question, a lead-in or an interjection claims nothing, unless it is all that the answer says. */
function claimsOf(answer: string): Span[] {
  const all = sentences(answer);
  const stating = all.filter(({ start, end }) => {
    const sentence = answer.slice(start, end);
    return !/[?:]$/.test(sentence) && sentence.split(/\s+/, MIN_CLAIM_WORDS).length === MIN_CLAIM_WORDS;
  });
  return stating.length > 0 ? stating : all;
}

/** As in training: a token's type says which side it is on, and whether the other side has it too. */
function frame(claim: number[], evidence: number[], { idOf }: Tokenizer): Sequence {
  const inEvidence = new Set(evidence);
  const shared = new Set(claim.filter((token) => inEvidence.has(token)));
  const ids = [idOf('[CLS]'), ...claim, idOf('[SEP]'), ...evidence, idOf('[SEP]')];
  return {
    ids,
    typeIds: ids.map(
      (token, position) => 2 * Number(position > claim.length + 1) + Number(shared.has(token)),
    ),
  };
}

export async function checkClaims(
  answer: string,
  sources: string[],
  encoder: ShippedEncoder,
  signal?: AbortSignal,
): Promise<CheckedClaim[]> {
  const tokenizer = await encoder.tokenizer();
  const findEvidence = indexEvidence(sources.map(withPlainNumbers), tokenizer);
  const prose = withoutReferences(answer);
  const claims = claimsOf(prose).flatMap((span) => {
    const sentence = withPlainNumbers(prose.slice(span.start, span.end));
    const { ids, starts, ends } = tokenizer.tokenize(sentence);
    return windowRanges(ids.length, CLAIM_TOKENS, 0).map(({ start, end }) => ({
      span,
      ids: ids.slice(start, end),
      text: sentence.slice(starts[start], ends[end - 1]),
    }));
  });
  const outputs = await encoder.run(
    claims.map(({ ids }) =>
      frame(ids, findEvidence(ids, WINDOW_TOKENS - SPECIAL_TOKENS - ids.length), tokenizer),
    ),
    signal,
  );
  const known = new Set(sources.flatMap(contentStems));
  return claims.map(({ span, ids, text }, index) => {
    const [supported = 0, unsupported = 0] = outputs[index] ?? [];
    const stems = contentStems(text);
    const isMostlyNew =
      stems.filter((word) => !known.has(word)).length >= NEW_WORDS_SHARE * Math.max(1, stems.length);
    const trust = ids.length <= SHORT_CLAIM_TOKENS || isMostlyNew ? 1 : DISCOUNT;
    return { ...span, score: trust * sigmoid(unsupported - supported) };
  });
}
