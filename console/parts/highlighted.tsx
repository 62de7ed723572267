import type { ReactNode } from 'react';
import type { Decision } from '../../src/audit/decision.js';
import { mergeSpans } from '../../src/text/merge-spans.js';
import { words } from '../format.js';

/** Text with its findings marked. React writes it as text, so markup in it stays text. */
export function Highlighted({ text, findings }: { text: string; findings: Decision['findings'] }): ReactNode {
  const spans = mergeSpans(findings.filter(({ medium }) => !medium));
  return (
    <p className="content" dir="auto">
      {spans.map(({ start, end, category, type }, index) => (
        <span key={start}>
          {text.slice(spans[index - 1]?.end ?? 0, start)}
          <mark data-label={words(category === 'pii' ? type : category)}>{text.slice(start, end)}</mark>
        </span>
      ))}
      {text.slice(spans.at(-1)?.end ?? 0)}
    </p>
  );
}
