import type { Tokenizer } from '../../inference/wordpiece.js';
import { sentences } from '../../text/sentences.js';
import { windowRanges } from '../classifier/windows.js';

const PASSAGE_TOKENS = 96;
const PASSAGE_OVERLAP = 16;
/** A token in more passages than this picks out none of them, and would make the search quadratic. */
const MAX_POSTINGS = 200;

/** Returns a search for the source sentences that best cover a claim, in their own order, within `room` tokens. */
export function indexEvidence(
  sources: string[],
  tokenizer: Tokenizer,
): (claim: number[], room: number) => number[] {
  const passages = sources.flatMap((source) =>
    sentences(source).flatMap((sentence) => {
      const { ids } = tokenizer.tokenize(source.slice(sentence.start, sentence.end));
      return windowRanges(ids.length, PASSAGE_TOKENS, PASSAGE_OVERLAP).map(({ start, end }) =>
        ids.slice(start, end),
      );
    }),
  );
  const allTokens = passages.flat();
  const postings = new Map<number, number[]>();
  for (const [position, passage] of passages.entries()) {
    for (const token of new Set(passage)) {
      const holders = postings.get(token) ?? [];
      postings.set(token, holders);
      holders.push(position);
    }
  }

  /** The passage that holds the most of these tokens, rare ones counting for more. */
  function bestFor(tokens: Iterable<number>, fits: (position: number) => boolean): number | undefined {
    const gains = new Map<number, number>();
    for (const token of tokens) {
      const holders = postings.get(token) ?? [];
      const rarity = Math.log(1 + passages.length / holders.length) ** 2;
      for (const position of holders.slice(0, MAX_POSTINGS))
        gains.set(position, (gains.get(position) ?? 0) + rarity);
    }
    return [...gains]
      .filter(([position]) => fits(position))
      .sort(([, first], [, second]) => second - first)[0]?.[0];
  }

  return function findEvidence(claim, room) {
    if (allTokens.length <= room) return allTokens;
    const uncovered = new Set(claim);
    const chosen: number[] = [];
    let left = room;
    const fits = (position: number): boolean =>
      !chosen.includes(position) && (passages[position]?.length ?? 0) <= left;
    for (;;) {
      const best = bestFor(uncovered, fits) ?? bestFor(new Set(claim), fits);
      if (best === undefined) break;
      chosen.push(best);
      left -= passages[best]?.length ?? 0;
      for (const token of passages[best] ?? []) uncovered.delete(token);
    }
    return chosen.sort((first, second) => first - second).flatMap((position) => passages[position] ?? []);
  };
}
