import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Sequence } from '../../inference/messages.js';
import { windowRanges } from '../classifier/windows.js';
import type { ModelFolder } from './read-model-folder.js';

/** Tokenizing holds the event loop, so a long text is done a piece at a time. */
const PIECE_CHARACTERS = 4096;
const OVERLAP_SHARE = 1 / 8;
const PROBE = 'hello';

export type CutWindows = (text: string, signal?: AbortSignal) => Promise<Sequence[]>;

/** A piece ends before a space where it can, since many tokenizers join a space to the word after it. */
function* piecesOf(text: string): Generator<string> {
  for (let start = 0; start < text.length; ) {
    const piece = text.slice(start, start + PIECE_CHARACTERS);
    const space = start + piece.length < text.length ? piece.lastIndexOf(' ') : -1;
    const length = space > 0 ? space : piece.length;
    yield piece.slice(0, length);
    start += length;
  }
}

/** Tokenizes as the model's own tokenizer.json says, in overlapping windows that cover the whole text. */
export async function loadWindowCutter(folder: ModelFolder): Promise<CutWindows> {
  const { Tokenizer } = await import('@huggingface/tokenizers');
  const tokenizer = new Tokenizer(folder.tokenizerJson, folder.tokenizerConfig);
  const encode = (text: string): number[] => tokenizer.encode(text, { add_special_tokens: false }).ids;

  // Encoding a word with and without them shows which tokens the model expects around a text.
  const framed: number[] = tokenizer.encode(PROBE).ids;
  const bare = encode(PROBE);
  const offset = framed.findIndex((_, start) => bare.every((id, index) => framed[start + index] === id));
  const [opening, closing] = [framed.slice(0, offset), framed.slice(offset + bare.length)];
  const room = folder.windowTokens - opening.length - closing.length;

  const controlIds = new Set<number>();
  for (const [id, { special }] of tokenizer.get_added_tokens_decoder()) {
    if (special && id !== tokenizer.model?.unk_token_id) controlIds.add(id);
  }

  return async (text, signal) => {
    const ids: number[] = [];
    for (const piece of piecesOf(text)) {
      if (text.length > PIECE_CHARACTERS) await nextTurn(undefined, { signal });
      // A text that spells out a separator must not be able to end itself early.
      for (const id of encode(piece)) if (!controlIds.has(id)) ids.push(id);
    }
    if (ids.length === 0) return [];
    return windowRanges(ids.length, room, Math.floor(room * OVERLAP_SHARE)).map(({ start, end }) => ({
      ids: opening.concat(ids.slice(start, end), closing),
    }));
  };
}
