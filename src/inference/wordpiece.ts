import { readFile } from 'node:fs/promises';
import { matchesOf } from '../text/matches-of.js';

const MAX_WORD_CHARACTERS = 100;
const MAX_CACHED_WORDS = 30_000;

const HAN =
  '\\u4e00-\\u9fff\\u3400-\\u4dbf\\uf900-\\ufaff\\u{20000}-\\u{2a6df}\\u{2a700}-\\u{2b81f}\\u{2b920}-\\u{2ceaf}\\u{2f800}-\\u{2fa1f}';
/** BERT makes a word of each punctuation mark, ASCII symbol and Han character. */
const ALONE = `!-\\/:-@\\[-\`\\{-~\\p{P}${HAN}`;
const SPACE = '\\t\\n\\r\\p{Z}';
const WORD = new RegExp(`[${ALONE}]|[^${ALONE}${SPACE}]+`, 'gu');
const DROPPED = /[\p{Cc}\p{Cf}\p{Co}\p{Cs}\p{Mn}\ufffd]/gu;
const PLAIN = /^[!-~]+$/;

/** Parallel arrays. Offsets are UTF-16, into the text that was given. */
export interface Tokens {
  ids: number[];
  starts: number[];
  ends: number[];
}

export interface Tokenizer {
  /** Adds no special tokens, and no text can produce one: `[SEP]` in a message is three plain tokens. */
  tokenize(text: string): Tokens;
  /** The id of an entry of the vocabulary, such as `[CLS]`. */
  idOf(token: string): number;
}

/** A word in lower case without accents, and where in the word each of its UTF-16 units came from. */
function fold(word: string): { folded: string; starts: number[]; ends: number[] } {
  const result = { folded: '', starts: [] as number[], ends: [] as number[] };
  const isPlain = PLAIN.test(word);
  let offset = 0;
  for (const character of word) {
    const plain = (isPlain ? character : character.normalize('NFD').replace(DROPPED, '')).toLowerCase();
    for (let unit = 0; unit < plain.length; unit++) {
      result.starts.push(offset);
      result.ends.push(offset + character.length);
    }
    result.folded += plain;
    offset += character.length;
  }
  return result;
}

/** Uncased WordPiece, as Hugging Face's BERT tokenizer does it. The libraries for Node give no offsets. */
export function createTokenizer(vocabulary: string[]): Tokenizer {
  const ids = new Map(vocabulary.map((token, id) => [token, id]));
  const longest = vocabulary.reduce((length, token) => Math.max(length, token.length), 0);
  // Emptied when full: keeping words in order of use would cost more than splitting them again.
  const known = new Map<string, Tokens>();

  function idOf(token: string): number {
    const id = ids.get(token);
    if (id === undefined) throw new RangeError(`The vocabulary has no ${token}.`);
    return id;
  }

  function split(word: string): Tokens {
    const { folded, starts, ends } = fold(word);
    const unknown = (): Tokens => ({
      ids: [idOf('[UNK]')],
      starts: [starts[0] ?? 0],
      ends: [ends.at(-1) ?? 0],
    });
    if ([...folded.slice(0, 2 * MAX_WORD_CHARACTERS + 2)].length > MAX_WORD_CHARACTERS) return unknown();
    const pieces: Tokens = { ids: [], starts: [], ends: [] };
    for (let start = 0, end = 0; start < folded.length; start = end) {
      let id: number | undefined;
      for (end = Math.min(folded.length, start + longest); end > start; end--) {
        id = ids.get((start > 0 ? '##' : '') + folded.slice(start, end));
        if (id !== undefined) break;
      }
      if (id === undefined) return unknown();
      pieces.ids.push(id);
      pieces.starts.push(starts[start] ?? 0);
      pieces.ends.push(ends[end - 1] ?? 0);
    }
    return pieces;
  }

  function piecesOf(word: string): Tokens {
    const cached = known.get(word);
    if (cached) return cached;
    const pieces = split(word);
    if (known.size >= MAX_CACHED_WORDS) known.clear();
    // The key is copied, because a substring would keep the whole message alive.
    if (word.length <= longest) known.set(Buffer.from(word, 'utf16le').toString('utf16le'), pieces);
    return pieces;
  }

  return {
    idOf,
    tokenize(text) {
      const tokens: Tokens = { ids: [], starts: [], ends: [] };
      for (const { 0: word, index } of matchesOf(text, WORD)) {
        const pieces = piecesOf(word);
        for (let piece = 0; piece < pieces.ids.length; piece++) {
          tokens.ids.push(pieces.ids[piece] ?? 0);
          tokens.starts.push(index + (pieces.starts[piece] ?? 0));
          tokens.ends.push(index + (pieces.ends[piece] ?? 0));
        }
      }
      return tokens;
    },
  };
}

const loaded = new Map<string, Promise<Tokenizer>>();

/** Reads a `vocab.txt`. Models that name the same file share one tokenizer. */
export function loadTokenizer(path: string): Promise<Tokenizer> {
  const tokenizer =
    loaded.get(path) ?? readFile(path, 'utf8').then((text) => createTokenizer(text.trimEnd().split(/\r?\n/)));
  loaded.set(path, tokenizer);
  return tokenizer;
}
