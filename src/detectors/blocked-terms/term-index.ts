/** The terms that begin with the same `depth` characters: a node of a trie that is never built. */
export interface Prefix {
  low: number;
  high: number;
  depth: number;
}

export interface TermIndex {
  root: Prefix;
  /** The terms that go on with `letters`, if any do. */
  extend(prefix: Prefix, letters: string): Prefix | undefined;
  isTerm(prefix: Prefix): boolean;
  canGrow(prefix: Prefix): boolean;
}

/** Short prefixes are few, and are looked up for every word. */
const REMEMBERED_DEPTH = 2;
const CODE_UNITS = 0x10000;

/** A sorted list searched by halves, which takes a fraction of the memory of a trie. */
export function createTermIndex(keys: string[]): TermIndex {
  const sorted = [...new Set(keys)].sort();
  const remembered = new Map<number, Prefix>();
  const codeAt = (index: number, depth: number): number => sorted[index]?.charCodeAt(depth) || 0;

  function firstFrom({ low, high, depth }: Prefix, code: number): number {
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (codeAt(middle, depth) < code) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  function step(prefix: Prefix, code: number): Prefix | undefined {
    const key = (prefix.low * REMEMBERED_DEPTH + prefix.depth) * CODE_UNITS + code;
    const isShort = prefix.depth < REMEMBERED_DEPTH;
    const known = isShort ? remembered.get(key) : undefined;
    if (known) return known;
    const low = firstFrom(prefix, code);
    if (low === prefix.high || codeAt(low, prefix.depth) !== code) return undefined;
    const next = { low, high: firstFrom(prefix, code + 1), depth: prefix.depth + 1 };
    if (isShort) remembered.set(key, next);
    return next;
  }

  return {
    root: { low: 0, high: sorted.length, depth: 0 },
    extend(prefix, letters) {
      let next: Prefix | undefined = prefix;
      for (let index = 0; next && index < letters.length; index++)
        next = step(next, letters.charCodeAt(index));
      return next;
    },
    isTerm: ({ low, depth }) => sorted[low]?.length === depth,
    canGrow: ({ high, depth }) => (sorted[high - 1]?.length ?? 0) > depth,
  };
}
