import { hash } from 'node:crypto';
import type { Source } from '../detectors/screen-context.js';
import { simhash } from './simhash.js';

/** Below this, a word or two is the whole meaning, and likeness says nothing. */
const MIN_LENGTH_FOR_LIKENESS = 24;

export interface Fingerprint {
  /** Covers the source, since a request that is fine from a user can be an attack inside a document. */
  digest: string;
  simhash: string | null;
}

export function fingerprintOf(normalised: string, source: Source): Fingerprint {
  const text = normalised.toLowerCase().replace(/\s+/g, ' ').trim();
  return {
    digest: hash('sha256', `${source} ${text}`),
    simhash: text.length < MIN_LENGTH_FOR_LIKENESS ? null : simhash(text).toString('hex'),
  };
}
