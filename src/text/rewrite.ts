import type { MappedText } from './mapped-text.js';
import { matchesOf } from './matches-of.js';
import type { Span } from './span.js';

/** Puts `text` in place of a span. */
export interface Edit extends Span {
  text: string;
}

interface Piece extends Span {
  /** Where the piece begins in the rewritten text. */
  offset: number;
  /** Copied unchanged, so each of its characters maps to one of the source's. */
  copied: boolean;
}

/** Stands between passages, so that no phrase or number is read across two of them. */
const PASSAGE_BREAK = '\n;\n';

export function unchanged(text: string): MappedText {
  return { text, toOriginal: ({ start, end }) => ({ start, end }) };
}

function pieceAt(pieces: Piece[], offset: number): Piece {
  let low = 0;
  let high = pieces.length - 1;
  while (low < high) {
    const middle = (low + high + 1) >>> 1;
    if ((pieces[middle]?.offset ?? 0) <= offset) low = middle;
    else high = middle - 1;
  }
  return pieces[low] ?? { offset: 0, start: 0, end: 0, copied: false };
}

function toSource(pieces: Piece[], span: Span): Span {
  const first = pieceAt(pieces, span.start);
  const last = pieceAt(pieces, Math.max(span.start, span.end - 1));
  return {
    start: first.copied ? first.start + span.start - first.offset : first.start,
    end: last.copied ? last.start + span.end - last.offset : last.end,
  };
}

/** Applies ordered, disjoint edits and keeps only `passages`, each of which holds whole edits. */
export function applyEdits(source: MappedText, edits: Edit[], passages: Span[]): MappedText {
  const pieces: Piece[] = [];
  let text = '';
  function append(addition: string, start: number, end: number, copied: boolean): void {
    if (addition === '') return;
    pieces.push({ offset: text.length, start, end, copied });
    text += addition;
  }

  let next = 0;
  for (const passage of passages) {
    let position = passage.start;
    if (text !== '') append(PASSAGE_BREAK, position, position, false);
    for (let edit = edits[next]; edit && edit.end <= passage.end; edit = edits[++next]) {
      append(source.text.slice(position, edit.start), position, edit.start, true);
      append(edit.text, edit.start, edit.end, false);
      position = edit.end;
    }
    append(source.text.slice(position, passage.end), position, passage.end, true);
  }
  return { text, toOriginal: (span) => source.toOriginal(toSource(pieces, span)) };
}

/** The edits that `replace` makes to the matches of a global pattern, which must not match empty text. */
export function findEdits(
  text: string,
  pattern: RegExp,
  replace: (match: string, start: number) => string,
): Edit[] {
  const edits: Edit[] = [];
  for (const match of matchesOf(text, pattern)) {
    const replacement = replace(match[0], match.index);
    if (replacement === match[0]) continue;
    edits.push({ start: match.index, end: match.index + match[0].length, text: replacement });
  }
  return edits;
}

/** `String.replace` that remembers where each part came from. */
export function rewrite(
  source: MappedText,
  pattern: RegExp,
  replace: (match: string, start: number) => string,
): MappedText {
  const edits = findEdits(source.text, pattern, replace);
  return edits.length === 0 ? source : applyEdits(source, edits, [{ start: 0, end: source.text.length }]);
}
