import type { TypedSpan } from '../../text/mask-json.js';
import { mergeSpans } from '../../text/merge-spans.js';
import { createPlaceholders } from '../../text/placeholders.js';
import { escapeForJson, replaceSpans } from '../json-text.js';
import type { Asked } from './answer-checks.js';

const PLACEHOLDER = /\[[A-Z\d_]{1,110}\]/g;
const RESTORED = 'restored';

export interface Edit extends TypedSpan {
  replacement: string;
}

/** Masks what must not reach the client, and gives back what was the client's own. */
export interface AnswerEditor {
  /** The changes to a piece of running text, in order. */
  editsFor(text: string, redactions: TypedSpan[], isJson: boolean): Edit[];
  /** A whole text, changed. A JSON document stays valid. */
  edit(text: string, redactions: TypedSpan[], isJson: boolean): string;
}

export function createAnswerEditor({ texts, restore }: Asked): AnswerEditor {
  // These are apart from the request's placeholders, so that what is masked here can never be restored.
  const placeholders = createPlaceholders();
  for (const text of texts) placeholders.reserve(text);

  function mask(type: string, value: string): string {
    return type === 'data_link' ? '[LINK_REMOVED]' : placeholders.placeholderFor(type, value);
  }

  function restored(text: string, isJson: boolean): string {
    return restore?.(text, isJson ? escapeForJson : undefined) ?? text;
  }

  return {
    edit: (text, redactions, isJson) => restored(replaceSpans(text, redactions, mask), isJson),
    editsFor(text, redactions, isJson) {
      const own = Array.from(restore ? text.matchAll(PLACEHOLDER) : [], ({ 0: found, index }) => ({
        type: RESTORED,
        start: index,
        end: index + found.length,
      })).filter(({ start, end }) => !redactions.some((span) => span.start < end && start < span.end));
      return mergeSpans([...redactions, ...own]).flatMap((span) => {
        const value = text.slice(span.start, span.end);
        const replacement = span.type === RESTORED ? restored(value, isJson) : mask(span.type, value);
        return replacement === value ? [] : { ...span, replacement };
      });
    },
  };
}
