import type { RE2JS } from 're2js';
import type { PolicySettings } from '../../policy/policy-schema.js';
import { findInReadings } from '../../text/find-in-readings.js';
import type { Detector, Finding } from '../detector.js';
import { compilePattern } from './compile-pattern.js';

type Pattern = PolicySettings['patterns'][number];

const compiled = new WeakMap<Pattern, RE2JS>();

export function findPatterns(text: string, patterns: Pattern[]): Finding[] {
  const findings: Finding[] = [];
  for (const pattern of patterns) {
    const regex = compiled.get(pattern) ?? compilePattern(pattern.regex);
    compiled.set(pattern, regex);
    const matcher = regex.matcher(text);
    while (matcher.find()) {
      const [start, end] = [matcher.start(), matcher.end()];
      if (end > start) findings.push({ category: 'blocked_term', type: pattern.name, start, end });
    }
  }
  return findings;
}

/** Finds the policy's own `patterns`. */
export function createPatternsDetector(): Detector {
  return {
    name: 'patterns',
    stage: 'rules',
    appliesTo: ({ policy }) => policy.patterns.length > 0,
    detect: ({ normalised, policy }) => ({
      findings: findInReadings(normalised, (text) => findPatterns(text, policy.patterns)),
    }),
  };
}
