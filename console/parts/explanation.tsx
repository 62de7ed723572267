import type { ReactNode } from 'react';
import type { Decision } from '../../src/audit/decision.js';
import { formatDuration, words } from '../format.js';
import { Bars } from './bars.js';
import { Badge, Facts } from './layout.js';

const STAGES = { cache: 'Cache', rules: 'Rules', fast: 'First stage', encoder: 'Encoder', judge: 'Judge' };

/** Why a decision came out as it did. */
export function Explanation({ decision }: { decision: Decision }): ReactNode {
  const { action, reason, tier, cause, rules, scope, findings, unscreened, runs, stage } = decision;
  const found = findings.map(
    ({ type, start_ms: at }) => words(type) + (at === undefined ? '' : ` at ${(at / 1000).toFixed(1)} s`),
  );
  return (
    <div className="stack">
      <div className="verdict" data-tone={action}>
        <Badge value={action} />
        <span>{reason ?? 'Nothing in the policy objects to this.'}</span>
      </div>
      <ol className="stages" aria-label="The stage that decided">
        {Object.entries(STAGES).map(([name, label]) => (
          <li key={name} aria-current={name === stage ? 'step' : undefined}>
            {label}
          </li>
        ))}
      </ol>
      <Bars
        values={decision.category_scores}
        full={1}
        most={7}
        format={(score) => score.toFixed(3)}
        toneOf={(name) => (decision.flagged_categories.includes(name) ? action : undefined)}
      />
      <Facts
        of={{
          Cause: cause && words(cause),
          Tier: tier,
          Rules: rules.join(', '),
          Findings: [...new Set(found)].join(', '),
          Unscreened: unscreened.join('; '),
          Source: `${decision.source}, language ${decision.language}`,
          Policy: [decision.policy_version, ...scope.regions, scope.surface].filter(Boolean).join(' · '),
          Time: (
            <span title={runs.map(({ name, ms }) => `${name}: ${formatDuration(ms)}`).join('\n')}>
              {formatDuration(decision.total_ms)}
            </span>
          ),
        }}
      />
    </div>
  );
}
