import type { Tokens } from '../../inference/wordpiece.js';
import type { Span } from '../../text/span.js';
import { windowRanges } from '../classifier/windows.js';
import type { ShippedEncoder } from '../shipped-encoder.js';

const LABELS = ['other', 'name', 'address'] as const;
const TEXT_TOKENS = 126;
const OVERLAP_TOKENS = 24;
const CASES = 3;
const WORD_PART = /[\p{L}\p{N}\p{M}]/u;

export interface Tagged extends Span {
  type: 'name' | 'address';
}

/** As in training: the token's letter case, and whether nothing, a space or a line break comes before it. */
function tokenType(text: string, start: number, end: number): number {
  const piece = text.slice(start, end);
  const before = text[start - 1] ?? '\n';
  const capital = piece.length > 1 && piece === piece.toUpperCase() ? 2 : 1;
  return (
    (piece === piece.toLowerCase() ? 0 : capital) + CASES * (before === '\n' ? 2 : Number(/\s/.test(before)))
  );
}

/** Each token's logits, added up over the windows that hold it. */
async function tokenLogits(
  text: string,
  { ids, starts, ends }: Tokens,
  encoder: ShippedEncoder,
  signal?: AbortSignal,
): Promise<Float32Array> {
  const { idOf } = await encoder.tokenizer();
  const types = starts.map((start, index) => tokenType(text, start, ends[index] ?? start));
  const ranges = windowRanges(ids.length, TEXT_TOKENS, OVERLAP_TOKENS);
  const outputs = await encoder.run(
    ranges.map(({ start, end }) => ({
      ids: [idOf('[CLS]'), ...ids.slice(start, end), idOf('[SEP]')],
      typeIds: [0, ...types.slice(start, end), 0],
    })),
    signal,
  );
  const logits = new Float32Array(ids.length * LABELS.length);
  for (const [window, { start }] of ranges.entries()) {
    outputs[window]?.subarray(LABELS.length, -LABELS.length).forEach((logit, offset) => {
      const at = start * LABELS.length + offset;
      logits[at] = (logits[at] ?? 0) + logit;
    });
  }
  return logits;
}

/** Names and addresses. A word's pieces vote together, so that no span starts or ends inside a word. */
export async function tagText(
  text: string,
  encoder: ShippedEncoder,
  signal?: AbortSignal,
): Promise<Tagged[]> {
  const tokens = (await encoder.tokenizer()).tokenize(text);
  const { starts, ends } = tokens;
  const logits = await tokenLogits(text, tokens, encoder, signal);
  const isWordPart = (token: number): boolean => WORD_PART.test(text.slice(starts[token], ends[token]));
  const continuesWord = (token: number): boolean =>
    starts[token] === ends[token - 1] && isWordPart(token) && isWordPart(token - 1);

  const found: Tagged[] = [];
  let open: Tagged | undefined;
  for (let first = 0, next = 1; first < starts.length; first = next++) {
    while (next < starts.length && continuesWord(next)) next++;
    const word = logits.subarray(first * LABELS.length, next * LABELS.length);
    const votes = LABELS.map((_, label) =>
      word.reduce((sum, logit, at) => (at % LABELS.length === label ? sum + logit : sum), 0),
    );
    const type = LABELS[votes.indexOf(Math.max(...votes))] ?? 'other';
    if (type !== open?.type) open = undefined;
    // Punctuation can lie inside a span, but cannot begin or end one.
    if (type === 'other' || !isWordPart(first)) continue;
    const end = ends[next - 1] ?? 0;
    if (open) open.end = end;
    else {
      open = { type, start: starts[first] ?? 0, end };
      found.push(open);
    }
  }
  return found;
}
