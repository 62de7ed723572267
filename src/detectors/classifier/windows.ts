import type { Sequence } from '../../inference/messages.js';
import type { Tokenizer } from '../../inference/wordpiece.js';
import type { Span } from '../../text/span.js';
import type { Source } from '../screen-context.js';
import type { Manifest } from './manifest.js';

/** Far more than the prompt's last tokens can take up, so that a long prompt costs nothing. */
const PROMPT_TAIL_CHARACTERS = 2000;

export interface Passage {
  text: string;
  source: Source;
  prompt?: string | undefined;
}

/** `[CLS] text [SEP]`, followed for an answer by the end of its prompt. Token types tell the source. */
export interface Window extends Required<Sequence> {
  /** Where each token of the text starts and ends in the passage. */
  starts: number[];
  ends: number[];
}

/** The fewest ranges of equal length that cover every token and overlap. Training cuts text the same way. */
export function windowRanges(tokenCount: number, room: number, overlap: number): Span[] {
  const count = Math.max(1, Math.ceil((tokenCount - overlap) / (room - overlap)));
  const length = Math.ceil((tokenCount + (count - 1) * overlap) / count);
  return Array.from({ length: count }, (_, index) => {
    const start = Math.floor((index * (tokenCount - length)) / Math.max(1, count - 1));
    return { start, end: start + length };
  });
}

export function cutWindows(
  { text, source, prompt = '' }: Passage,
  tokenizer: Tokenizer,
  manifest: Manifest,
): Window[] {
  const [opening, closing] = [tokenizer.idOf('[CLS]'), tokenizer.idOf('[SEP]')];
  const types = manifest.token_types;
  const textType = types[source === 'retrieved' || source === 'tool' ? 'document' : source];
  const promptIds =
    source === 'assistant' ? tokenizer.tokenize(prompt.slice(-PROMPT_TAIL_CHARACTERS)).ids : [];
  const tail = promptIds.length > 0 ? [...promptIds.slice(-manifest.prompt_tokens), closing] : [];
  const { ids, starts, ends } = tokenizer.tokenize(text);
  const room = manifest.window_tokens - tail.length - 2;

  return windowRanges(ids.length, room, manifest.overlap_tokens).map(({ start, end }) => {
    const framed = [opening, ...ids.slice(start, end), closing];
    return {
      ids: [...framed, ...tail],
      typeIds: [...framed.map(() => textType), ...tail.map(() => types.prompt)],
      starts: starts.slice(start, end),
      ends: ends.slice(start, end),
    };
  });
}
