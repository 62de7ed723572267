import type { TypedSpan } from '../../text/mask-json.js';
import { shiftOffset } from '../json-text.js';
import type { Wire } from '../wire.js';
import type { AnswerEditor } from './answer-editor.js';

/** What has left one part so far, and what goes with it. Offsets are those of the upstream's text. */
export interface ReleasedText {
  /** Log probabilities spell the text out, so they wait for it. */
  holdLogprobs(start: number, end: number, logprobs: Wire[]): void;
  /** Edits the next cleared piece. Log probabilities of text that was changed are dropped. */
  release(piece: string, redactions: TypedSpan[], isJson: boolean): { text: string; logprobs: Wire[] };
  /** Where an offset has moved to in what the client got. */
  offsetOf(offset: number): number;
}

export function createReleasedText(editor: AnswerEditor): ReleasedText {
  const shifts: { at: number; shift: number }[] = [];
  const waiting: { start: number; end: number; logprobs: Wire[] }[] = [];
  let length = 0;
  let changedUpTo = 0;
  let isInString = false;
  let isEscaped = false;

  function followJson(text: string): string {
    for (const character of text) {
      if (character === '"' && !isEscaped) isInString = !isInString;
      isEscaped = character === '\\' && !isEscaped;
    }
    return text;
  }

  function takeLogprobs(): Wire[] {
    const firstHeld = waiting.findIndex(({ end }) => end > length);
    const due = waiting.splice(0, firstHeld < 0 ? waiting.length : firstHeld);
    return due.flatMap(({ start, logprobs }) => (start < changedUpTo ? [] : logprobs));
  }

  return {
    holdLogprobs(start, end, logprobs) {
      // A token that is half a character comes with no text, and belongs to the character that follows.
      waiting.push({ start, end: Math.max(end, start + 1), logprobs });
    },
    release(piece, redactions, isJson) {
      const keep = isJson ? followJson : (text: string): string => text;
      let text = '';
      let position = 0;
      for (const { start, end, replacement } of editor.editsFor(piece, redactions, isJson)) {
        text += keep(piece.slice(position, start));
        const written = isJson && !isInString ? `"${replacement}"` : replacement;
        text += written;
        position = end;
        changedUpTo = length + piece.length;
        shifts.push({
          at: length + end,
          shift: (shifts.at(-1)?.shift ?? 0) + written.length - (end - start),
        });
      }
      text += keep(piece.slice(position));
      length += piece.length;
      return { text, logprobs: takeLogprobs() };
    },
    offsetOf: (offset) => shiftOffset(offset, shifts),
  };
}
