import type { ScreenResult } from '../../screening/verdict.js';

export type Outcome = { file?: string; line?: number } & (
  | ScreenResult
  | { error: { code: string; message: string } }
);

const LONGEST_EXCERPT = 200;

/** Spells out control and direction characters, so that screened text cannot drive the terminal. */
function printable(text: string): string {
  return text.replace(
    /[\p{Cc}\u2028-\u202e\u2066-\u2069]/gu,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

function describeResult(result: ScreenResult): string {
  const hits = Object.keys(result.categories)
    .filter((name) => result.categories[name])
    .map((name) => `${name} ${result.category_scores[name]?.toFixed(2)}`);
  const types = new Set(
    result.findings.map(({ category, type }) => (category === type ? type : `${category}:${type}`)),
  );
  const parts = [result.action, [...hits, ...types].join(', ')];
  if (result.unscreened.length > 0) parts.push(`(unscreened: ${result.unscreened.join(', ')})`);
  if (result.action === 'redact' && result.text) {
    const excerpt = result.text.replace(/\s+/g, ' ').trim();
    parts.push(`→ ${excerpt.slice(0, LONGEST_EXCERPT)}${excerpt.length > LONGEST_EXCERPT ? '…' : ''}`);
  }
  return parts.filter((part) => part !== '').join('  ');
}

/** One line of output. */
export function describeOutcome(outcome: Outcome, asJson: boolean): string {
  if (asJson) return printable(JSON.stringify(outcome));
  const place = [outcome.file, outcome.line].filter((part) => part !== undefined).join(':');
  const description = 'error' in outcome ? `error  ${outcome.error.message}` : describeResult(outcome);
  return printable(place === '' ? description : `${place}  ${description}`);
}
