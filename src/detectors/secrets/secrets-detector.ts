import { blankEscapes } from '../../text/blank-escapes.js';
import { findInReadings } from '../../text/find-in-readings.js';
import { matchesOf, spanOf } from '../../text/matches-of.js';
import { mergeSpans } from '../../text/merge-spans.js';
import type { Span } from '../../text/span.js';
import type { Detector, Finding } from '../detector.js';
import { findAssignedSecrets } from './assigned-secrets.js';
import { privateKeyBlocks } from './private-keys.js';
import { VENDOR_KEY } from './vendor-keys.js';

const LONG_TOKEN = /[\w-]{16}/;
/** Narrower than the test for assigned values, since a long random key can spell a short word by chance. */
const STAND_IN_KEY = /x{8}|X{8}|\b(?:your|YOUR)[_-]|_(?:your|YOUR)_/;

function findSecrets(normalised: string): Finding[] {
  const text = blankEscapes(normalised);
  const spans: Span[] = findAssignedSecrets(text);
  for (const block of privateKeyBlocks(text)) if (block.hasBody) spans.push(block);
  for (const key of LONG_TOKEN.test(text) ? matchesOf(text, VENDOR_KEY) : []) {
    if (!STAND_IN_KEY.test(key[0])) spans.push(spanOf(key));
  }
  return mergeSpans(spans).map(({ start, end }) => ({ category: 'secret', type: 'secret', start, end }));
}

/** Finds API keys, tokens, private keys and passwords. */
export function createSecretsDetector(): Detector {
  return {
    name: 'secrets',
    stage: 'rules',
    finds: ['secret'],
    detect: ({ normalised }) => ({ findings: findInReadings(normalised, findSecrets) }),
  };
}
