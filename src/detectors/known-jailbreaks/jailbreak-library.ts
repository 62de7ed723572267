import type { Span } from '../../text/span.js';
import { forEachShingle, SHINGLE_WORDS } from './shingles.js';

/** A shorter entry would match ordinary talk. */
export const MIN_ENTRY_WORDS = 10;
const MIN_SHINGLES = MIN_ENTRY_WORDS - SHINGLE_WORDS + 1;
/** Of a long entry, a paragraph is as telling as the whole. */
const ENOUGH_SHINGLES = 80;
/** Phrases further apart than this are not one copy, so a long text cannot collect a match by chance. */
const MAX_GAP_CHARACTERS = 200;
const MIN_SIMILARITY = 0.4;

export interface Resemblance extends Span {
  /** The share of an entry that the passage holds, up to 1. */
  similarity: number;
}

export interface JailbreakLibrary {
  /** False for a text that is too short to be told from ordinary talk. */
  add(text: string): boolean;
  find(text: string): Resemblance[];
}

interface Entry {
  shingleCount: number;
}

interface Passage extends Span {
  shared: Set<number>;
}

/** Finds passages that hold much of an entry's wording, in one pass over the text. */
export function createJailbreakLibrary(): JailbreakLibrary {
  const entriesWith = new Map<number, Entry[]>();

  function add(text: string): boolean {
    const shingles = new Set<number>();
    forEachShingle(text, (hash) => shingles.add(hash));
    if (shingles.size < MIN_SHINGLES) return false;
    const entry = { shingleCount: shingles.size };
    for (const hash of shingles) {
      const entries = entriesWith.get(hash) ?? [];
      entries.push(entry);
      entriesWith.set(hash, entries);
    }
    return true;
  }

  function find(text: string): Resemblance[] {
    const found: Resemblance[] = [];
    const open = new Map<Entry, Passage>();
    function close({ shingleCount }: Entry, { shared, start, end }: Passage): void {
      const similarity = Math.min(1, shared.size / Math.min(shingleCount, ENOUGH_SHINGLES));
      if (shared.size >= MIN_SHINGLES && similarity >= MIN_SIMILARITY) found.push({ start, end, similarity });
    }

    forEachShingle(text, (hash, start, end) => {
      for (const entry of entriesWith.get(hash) ?? []) {
        const passage = open.get(entry);
        if (passage && start - passage.end <= MAX_GAP_CHARACTERS) {
          passage.shared.add(hash);
          passage.end = end;
          continue;
        }
        if (passage) close(entry, passage);
        open.set(entry, { start, end, shared: new Set([hash]) });
      }
    });
    for (const [entry, passage] of open) close(entry, passage);
    return found;
  }

  return { add, find };
}
