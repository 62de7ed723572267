import { createPatternsDetector } from '../../src/detectors/patterns/patterns-detector.js';
import type { MediaPart } from '../../src/media/media-part.js';
import type { MediaScreen } from '../../src/media/media-screen.js';
import { compilePolicy } from '../../src/policy/compile-policy.js';
import type { PolicyDocument } from '../../src/policy/policy-schema.js';
import { createScreener } from '../../src/screening/screener.js';
import type { Screened, Session } from '../../src/screening/session.js';
import { unrecordedSession } from '../../src/screening/unrecorded-session.js';
import { spelledScores } from '../support/stand-in-detectors.js';

const screener = createScreener({ detectors: [createPatternsDetector(), spelledScores()] });

/** A session with no text model. It blocks "orange marmalade", and reads scores that a text spells out. */
export function testSession(policy: PolicyDocument = {}, tenant = 'acme'): Session {
  const patterns = [{ name: 'jam', regex: String.raw`orange\s+marmalade` }];
  const document = { patterns, deadline: { base_ms: 60_000 }, ...policy };
  return unrecordedSession(screener, tenant, compilePolicy(document).resolve({}));
}

export function screenWith(
  media: MediaScreen,
  source: MediaPart['source'],
  { text = '', policy, declaredType }: { text?: string; policy?: PolicyDocument; declaredType?: string } = {},
): Promise<Screened> {
  return media.screenMedia(
    testSession(policy),
    { text, parts: [{ source, declaredType }] },
    { source: 'user' },
  );
}
