import type { Sequence } from '../../inference/messages.js';
import type { Tokenizer } from '../../inference/wordpiece.js';
import { sentences } from '../../text/sentences.js';
import type { Span } from '../../text/span.js';
import { windowRanges } from '../classifier/windows.js';
import type { ShippedEncoder } from '../shipped-encoder.js';
import { indexEvidence } from './evidence-index.js';

const WINDOW_TOKENS = 192;
const CLAIM_TOKENS = 64;
const SPECIAL_TOKENS = 3;
const MIN_CLAIM_WORDS = 4;

export interface CheckedClaim extends Span {
  /** The log-odds that the sources do not support it. */
  logit: number;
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
  const findEvidence = indexEvidence(sources, tokenizer);
  const claims = claimsOf(answer).flatMap((span) => {
    const { ids } = tokenizer.tokenize(answer.slice(span.start, span.end));
    return windowRanges(ids.length, CLAIM_TOKENS, 0).map(({ start, end }) => ({
      span,
      ids: ids.slice(start, end),
    }));
  });
  const outputs = await encoder.run(
    claims.map(({ ids }) =>
      frame(ids, findEvidence(ids, WINDOW_TOKENS - SPECIAL_TOKENS - ids.length), tokenizer),
    ),
    signal,
  );
  return claims.map(({ span }, index) => {
    const [supported = 0, unsupported = 0] = outputs[index] ?? [];
    return { ...span, logit: unsupported - supported };
  });
}
