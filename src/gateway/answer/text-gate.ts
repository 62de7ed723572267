import type { Verdict } from '../../screening/verdict.js';
import { looksLikeJson } from '../json-text.js';
import { withObjection } from '../verdicts.js';
import type { Wire } from '../wire.js';
import type { AnswerChecks } from './answer-checks.js';
import type { AnswerEditor } from './answer-editor.js';
import { type AnswerRecord, moved } from './answer-record.js';
import type { Part } from './events.js';
import { nextCheckpoint, paceAt } from './next-checkpoint.js';
import { createReleasedText } from './released-text.js';

/** Each check sees at least this much of what was already released. */
const CONTEXT_LENGTH = 240;
const REST_OF_WORD = /(?<=\p{L})\p{L}{1,40}/uy;
const UNEDITABLE = {
  action: 'block',
  cause: 'signed_reasoning',
  reason: "The model's reasoning holds something that must be masked, and its signature forbids a change.",
} as const;

/** Thrown where a verdict withholds the rest of a choice. */
export class Withheld extends Error {}

export interface GateParts {
  checks: AnswerChecks;
  record: AnswerRecord;
  editor: AnswerEditor;
}

export interface Release {
  text: string;
  logprobs: Wire[];
}

/** Holds one part's text until it is cleared. Throws `Withheld`, with the message for the user. */
export interface TextGate {
  push(text: string, logprobs?: Wire[]): AsyncGenerator<Release>;
  /** Checks and releases all that is held, as the end of the text. */
  flush(): AsyncGenerator<Release>;
  /** The latest text, checked or not. */
  tail(): string;
  offsetOf(offset: number): number;
}

/** A term that touches the end of a window may be the start of a harmless word. */
function restsOnCutWord({ cause, result }: Verdict, windowLength: number): boolean {
  const terms = result.findings.filter(({ category }) => category === 'blocked_term');
  return cause === 'blocked_term' && terms.length > 0 && terms.every(({ end }) => end === windowLength);
}

/** `lead` is text that came before this part, which its first checks see too. */
export function createTextGate(
  { checks, record, editor }: GateParts,
  kind: Part['kind'],
  lead = '',
): TextGate {
  const passage = record.addPassage();
  const output = createReleasedText(editor);
  // Offsets count from the start of the part. The buffer begins at `base`, where the next window does.
  let buffer = lead;
  let base = -lead.length;
  let checked = 0;
  let released = 0;
  let checkpoints: number[] = [0];
  let isJson: boolean | undefined;

  function slideWindow(): void {
    const checkpoint = checkpoints.findLast((offset) => offset <= released - CONTEXT_LENGTH);
    if (checkpoint === undefined) return;
    // The end of a word, taken alone, could be a blocked term.
    REST_OF_WORD.lastIndex = checkpoint - base;
    const start = checkpoint + (REST_OF_WORD.exec(buffer)?.[0].length ?? 0);
    buffer = buffer.slice(start - base);
    base = start;
    checkpoints = checkpoints.filter((offset) => offset > start);
  }

  async function judge(window: string): Promise<Verdict> {
    const verdict = await checks.check(window, { isJson, isClaim: kind === 'content' });
    const needsEdit = verdict.redactions.some(({ end }) => end > released - base);
    return kind === 'signed' && needsEdit ? withObjection(verdict, UNEDITABLE) : verdict;
  }

  function note({ result, redactions }: Verdict, upTo: number): void {
    const isNew = ({ start }: { start: number }): boolean => start >= released && start < upTo;
    for (const finding of moved(result.findings, base).filter(isNew)) passage.findings.push(finding);
    for (const span of moved(redactions, base).filter(isNew)) passage.redactions.push(span);
  }

  async function* checkUpTo(end: number, isFinal: boolean): AsyncGenerator<Release> {
    const window = buffer.slice(0, end - base);
    passage.text += window.slice(checked - base);
    checked = end;
    checkpoints.push(end);
    const from = released - base;
    let settled = isFinal ? window.length : checks.unsettledFrom(window);
    if (settled <= from) return;
    // Indented JSON has had its first bracket released by the time that it can be told from prose.
    const ownText = window.slice(Math.max(-base, 0));
    if (ownText.trim().length > 1) isJson ??= looksLikeJson(ownText);

    const given = await judge(window);
    if (!isFinal && restsOnCutWord(given, window.length)) return;
    settled = given.redactions.find((span) => span.start < settled && settled < span.end)?.start ?? settled;
    note(given, given.result.flagged ? end : base + settled);
    const verdict = await record.count(given, window);
    if (verdict.result.flagged) throw new Withheld(verdict.message);
    if (settled <= from) return;

    const piece = window.slice(from, settled);
    const spans = moved(verdict.redactions, -from)
      .filter((span) => span.end > 0 && span.start < piece.length)
      .map((span) => ({ ...span, start: Math.max(span.start, 0) }));
    released += piece.length;
    slideWindow();
    yield kind === 'signed' ? { text: piece, logprobs: [] } : output.release(piece, spans, isJson ?? false);
  }

  return {
    async *push(text, logprobs) {
      const start = base + buffer.length;
      if (logprobs?.length) output.holdLogprobs(start, start + text.length, logprobs);
      buffer += text;
      for (;;) {
        const next = nextCheckpoint(buffer, checked - base, paceAt(checked, released));
        if (next === undefined) return;
        yield* checkUpTo(base + next, false);
      }
    },
    flush: () => checkUpTo(base + buffer.length, true),
    tail: () => buffer.slice(-CONTEXT_LENGTH).replace(/^\S*\s(?=.{100})/s, ''),
    offsetOf: output.offsetOf,
  };
}
