import type { Span } from './span.js';

/** A rewriting of some text that remembers where each part came from. */
export interface MappedText {
  text: string;
  /** The range of the text as it was sent that produced `span` of this rewriting. */
  toOriginal(span: Span): Span;
}

/**
 * Text with its disguises removed: Unicode forms folded, invisible characters dropped, look-alike letters and
 * entities resolved. Letter case is kept, and honest text in any script stays readable.
 */
export interface NormalisedText extends MappedText {
  /** Further readings that may be wrong, so they never replace `text`. Empty for ordinary text. */
  variants: TextVariant[];
}

/** Holds only the disguised passages and their close surroundings, so that scoring it stays cheap. */
export interface TextVariant extends MappedText {
  kind: 'leetspeak' | 'spaced' | 'base64' | 'url' | 'tags';
}
