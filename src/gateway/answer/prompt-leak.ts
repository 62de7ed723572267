import type { Span } from '../../text/span.js';
import { countWords, phrasesOf, wordsOf } from './words.js';

const PHRASE_WORDS = 4;
/** A shorter prompt is a stock phrase, which an answer may well contain. */
const SHORTEST_PROMPT_WORDS = 8;

export interface PromptLeakFinder {
  find(text: string): Span[];
  /** Where a quotation begins that more text could make into a leak. */
  unsettledFrom(text: string): number;
}

/** Finds word-for-word runs of the system prompt, whatever their case and punctuation. */
export function createPromptLeakFinder(systemTexts: readonly string[], leakWords: number): PromptLeakFinder {
  const prompts = systemTexts.map(wordsOf).filter((words) => countWords(words) >= SHORTEST_PROMPT_WORDS);
  const phrases = new Set(prompts.flatMap((words) => phrasesOf(words, PHRASE_WORDS)));
  const longest = prompts.reduce((most, words) => Math.max(most, countWords(words)), 0);
  const needed = Math.min(leakWords, longest);

  function quotations(text: string): (Span & { words: number; isOpen: boolean })[] {
    if (phrases.size === 0) return [];
    const words = wordsOf(text);
    const runs: { first: number; last: number }[] = [];
    for (const [first, phrase] of phrasesOf(words, PHRASE_WORDS).entries()) {
      if (!phrases.has(phrase)) continue;
      const last = first + PHRASE_WORDS - 1;
      const run = runs.at(-1);
      if (run?.last === last - 1) run.last = last;
      else runs.push({ first, last });
    }
    // The last word may have been cut short, and so not match yet.
    const lastWhole = words.length - (words.at(-1)?.end === text.length ? 2 : 1);
    return runs.map(({ first, last }) => ({
      start: words[first]?.start ?? 0,
      end: words[last]?.end ?? 0,
      words: countWords(words.slice(first, last + 1)),
      isOpen: last >= lastWhole,
    }));
  }

  return {
    find: (text) =>
      quotations(text).flatMap(({ start, end, words }) => (words >= needed ? { start, end } : [])),
    unsettledFrom: (text) => quotations(text).find(({ isOpen }) => isOpen)?.start ?? text.length,
  };
}
