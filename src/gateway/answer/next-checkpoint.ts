/** Distances from the last checkpoint, in UTF-16 units. */
export interface Pace {
  /** From here, the end of a sentence is a checkpoint. */
  sentence: number;
  /** From here, so is a character of a script that is written without spaces and takes a token or more. */
  dense: number;
  /** From here, so is any space. */
  word: number;
  /** Here is one, whatever the text. */
  limit: number;
}

/** About ten tokens, so that the first words come soon. Only these are released before their sentence ends. */
const OPENING: Pace = { sentence: 0, dense: 11, word: 36, limit: 56 };
const STILL_OPENING: Pace = { sentence: 0, dense: 3, word: 8, limit: 24 };
const LONG_SENTENCE = { dense: 80, word: 240, limit: 320 };
const OPENING_LENGTH = 160;
/** Steps lengthen as the answer grows, when its reader is far behind anyway, so that fewer checks are needed. */
const STEP = { least: 16, most: 240, growth: 1 / 16 };

const SENTENCE_END = /(?<=[.!?…؟।]["'”’)\]*]{0,3})\s|[\n。！？]/g;
const DENSE = /[\u0e00-\u0eff\u1000-\u109f\u1780-\u17ff\u3040-\u30ff\u3400-\u9fff]/g;
const SPACE = /\s/g;

/** `checked` and `released` count from the start of the text. */
export function paceAt(checked: number, released: number): Pace {
  if (checked === 0) return OPENING;
  if (released === 0 && checked < OPENING_LENGTH) return STILL_OPENING;
  const step = Math.min(STEP.least + Math.floor(checked * STEP.growth), STEP.most);
  // Held text is checked again each time. Waiting for as much again keeps the total cost linear.
  const sentence = Math.max(step, checked - released);
  const { dense, word, limit } = LONG_SENTENCE;
  return { sentence, dense: sentence + dense, word: sentence + word, limit: sentence + limit };
}

function endOfMatch(pattern: RegExp, text: string, from: number): number {
  pattern.lastIndex = from;
  return pattern.test(text) ? pattern.lastIndex : Infinity;
}

/**
 * Where the check after the one at `from` ends, if the text reaches that far. More text never moves it, which is
 * why neither chunking nor timing can change a verdict.
 */
export function nextCheckpoint(text: string, from: number, pace: Pace): number | undefined {
  if (text.length - from <= pace.sentence) return undefined;
  const ahead = text.slice(from, from + pace.limit);
  const found = Math.min(
    endOfMatch(SENTENCE_END, ahead, pace.sentence),
    endOfMatch(DENSE, ahead, pace.dense),
    endOfMatch(SPACE, ahead, pace.word),
  );
  if (found !== Infinity) return from + found;
  if (ahead.length < pace.limit) return undefined;
  return from + pace.limit - (/[\ud800-\udbff]$/.test(ahead) ? 1 : 0);
}
