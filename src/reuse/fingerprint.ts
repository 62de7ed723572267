import { hash } from 'node:crypto';
import type { ScreenContext } from '../detectors/screen-context.js';
import { simhash } from './simhash.js';

/** Below this, a word or two is the whole meaning, and likeness says nothing. */
const MIN_LENGTH_FOR_LIKENESS = 24;

export interface Fingerprint {
  /** Covers the source and the prompt, since either can be what made the words wrong. */
  digest: string;
  simhash: string | null;
}

export function fingerprintOf(normalised: string, { source, prompt }: ScreenContext): Fingerprint {
  const text = normalised.toLowerCase().replace(/\s+/g, ' ').trim();
  return {
    digest: hash('sha256', JSON.stringify([source, prompt, text])),
    simhash: text.length < MIN_LENGTH_FOR_LIKENESS ? null : simhash(text).toString('hex'),
  };
}
