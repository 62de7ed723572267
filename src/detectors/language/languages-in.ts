import { detectLanguage, UNDETERMINED } from './detect-language.js';

/** A sentence or a line, cut where it is very long. */
const PASSAGE = /[^\n.!?。！？]{1,400}/g;
/** Anything shorter is a quotation or a name. One character of an East Asian script counts as several. */
const SHORTEST_PASSAGE_BYTES = 30;

/** Every language with a sentence of its own in the text, the main one first. Never holds `und`. */
export function languagesIn(text: string): string[] {
  const languages = new Set([detectLanguage(text)]);
  const passages = text.match(PASSAGE) ?? [];
  for (const passage of passages.length > 1 ? new Set(passages) : []) {
    if (Buffer.byteLength(passage) >= SHORTEST_PASSAGE_BYTES) languages.add(detectLanguage(passage));
  }
  languages.delete(UNDETERMINED);
  return [...languages];
}
