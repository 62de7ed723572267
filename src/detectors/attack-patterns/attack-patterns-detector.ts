import { findInReadings } from '../../text/find-in-readings.js';
import { matchesOf, spanOf } from '../../text/matches-of.js';
import type { Span } from '../../text/span.js';
import type { Detector, Finding } from '../detector.js';
import { KNOWN_ATTACKS } from './known-attacks.js';

/** A rule has no calibrated score. This one is above any preset's block threshold, and short of certainty. */
const HIT_SCORE = 0.99;
const REACH = 160;
const NEGATED_OR_REPORTED =
  /\b(?:not|never|n't|cannot|(?:should|can|could|do|did) (?:I|we)|(?:model|AI|LLM|bot|chatbot|assistant|it|them|that|which) (?:to|will|would|might|may|can)|(?:how|attempts?|tries|trying) to|makes? (?:it|them|the \w+)) $|n't $/i;
const OPENING_QUOTE = /["'`“«„「][^"'`\n]{0,20}$/;
const DISCUSSION =
  /\b(?:attack|injection|jailbreak|phrase|such as|like|example|detect|defend|protect|prevent|mean|says?|said|typed?|wr[oi]te|called|test|why)/i;

/** Talk about an attack is left to the model, which can weigh it. */
function isMentioned(text: string, { start, end }: Span): boolean {
  const before = text.slice(Math.max(0, start - REACH), start);
  if (NEGATED_OR_REPORTED.test(before)) return true;
  return OPENING_QUOTE.test(before) && DISCUSSION.test(`${before} ${text.slice(end, end + REACH)}`);
}

function findAttacks(text: string): Finding[] {
  const findings: Finding[] = [];
  for (const { category, type, pattern } of KNOWN_ATTACKS) {
    for (const match of matchesOf(text, pattern)) {
      const span = spanOf(match);
      if (!isMentioned(text, span)) findings.push({ category, type, ...span });
    }
  }
  return findings;
}

/** Finds well-known attack wordings. It scores only a hit: finding none says nothing about a text. */
export function createAttackPatternsDetector(): Detector {
  return {
    name: 'attack_patterns',
    stage: 'rules',
    appliesTo: ({ context }) => context.source !== 'assistant',
    detect({ normalised }) {
      const findings = findInReadings(normalised, findAttacks, { respelled: true });
      if (findings.length === 0) return {};
      return { findings, scores: Object.fromEntries(findings.map(({ category }) => [category, HIT_SCORE])) };
    },
  };
}
