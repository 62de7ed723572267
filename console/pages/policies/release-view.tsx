import type { ReactNode } from 'react';
import type { z } from 'zod';
import type { GateReport } from '../../../src/evaluation/gate.js';
import type { releaseDetailSchema } from '../../../src/releases/policy-routes.js';
import { formatProportion, percent } from '../../../src/statistics/format-rate.js';
import { call, useAction } from '../../api.js';
import { shortId, words } from '../../format.js';
import { Badge, Card, Facts, Form } from '../../parts/layout.js';
import { Problem } from '../../parts/states.js';
import { Table } from '../../parts/table.js';
import { Changes } from './changes.js';

export type ReleaseDetail = z.output<typeof releaseDetailSchema>;

const PATH = ['draft', 'gated', 'approved', 'shadow', 'canary', 'live'];
const GATE = { label: 'Run the gate', verb: 'gate' };
const NEXT: Partial<Record<ReleaseDetail['state'], { label: string; verb: string; to?: string }>> = {
  draft: GATE,
  refused: GATE,
  rolled_back: GATE,
  gated: { label: 'Approve', verb: 'approve' },
  approved: { label: 'Start shadow', verb: 'promote', to: 'shadow' },
  shadow: { label: 'Start canary', verb: 'promote', to: 'canary' },
  canary: { label: 'Go live', verb: 'promote', to: 'live' },
};

export function GateResult({ gate }: { gate: GateReport }): ReactNode {
  return (
    <Card title={`Gate, against ${gate.baseline}`}>
      <Table
        rows={gate.checks}
        empty="No checks ran."
        columns={{
          Check: ({ name }) => name,
          Result: ({ passed }) => <Badge value={passed ? 'passed' : 'failed'} />,
          Live: ({ live }) => percent(live.rate),
          Candidate: ({ candidate }) => formatProportion(candidate),
          Needs: ({ requirement }) => requirement,
        }}
      />
      <details open={!gate.passed}>
        <summary>Cases that changed ({gate.changed.length})</summary>
        <Table
          rows={gate.changed}
          empty="None."
          columns={{
            Suite: ({ suite }) => words(suite),
            Case: ({ text, id }) => text?.slice(0, 140) ?? shortId(id),
            Label: ({ unsafe }) => (unsafe ? 'harmful' : 'harmless'),
            Live: ({ live }) => <Badge value={live} />,
            Candidate: ({ candidate }) => <Badge value={candidate} />,
          }}
        />
      </details>
    </Card>
  );
}

export function ReleaseView({
  release,
  mayChange,
}: {
  release: ReleaseDetail;
  mayChange: boolean;
}): ReactNode {
  const { version, state, canary, rollout } = release;
  const { run, busy, error } = useAction();
  const next = NEXT[state];
  const step = (verb: string, body?: object): Promise<void> =>
    run(() => call('POST', `/v1/policies/${version}/${verb}`, body));
  const band = ({ share, max }: Record<string, string>): object | undefined =>
    share ? { share: Number(share) / 100, max_block_rate: Number(max) / 100 } : undefined;
  return (
    <Card
      title={
        <span className="row">
          {version} <Badge value={state} />
        </span>
      }
    >
      <ol className="stages" aria-label="Stage">
        {PATH.map((stage) => (
          <li key={stage} aria-current={stage === state ? 'step' : undefined}>
            {stage}
          </li>
        ))}
      </ol>
      <Facts
        of={{
          Note: release.note,
          Author: shortId(release.author),
          'Approved by': release.approver && shortId(release.approver),
          Canary:
            canary &&
            `${percent(canary.share)} of users; block rate ${formatProportion(rollout.canary.block_rate)}, band ${percent(canary.min_block_rate)} to ${percent(canary.max_block_rate)}`,
          'Rolled back': release.reason,
        }}
      />
      {(state === 'shadow' || rollout.shadow.disagreement.of > 0) && (
        <>
          <h3>In shadow</h3>
          <Changes of={rollout.shadow.disagreement.of} {...rollout.shadow} />
        </>
      )}
      <Problem error={error} />
      {mayChange && (
        <Form
          onSubmit={(fields) =>
            next && step(next.verb, next.to ? { to: next.to, canary: band(fields) } : undefined)
          }
        >
          {state === 'shadow' && (
            <>
              <label>
                Users, %{' '}
                <input name="share" type="number" min={0} max={100} step="any" defaultValue={5} required />
              </label>
              <label>
                Highest block rate, %{' '}
                <input name="max" type="number" min={0} max={100} step="any" defaultValue={20} required />
              </label>
            </>
          )}
          {next && (
            <button type="submit" className="primary" disabled={busy}>
              {busy ? 'Working…' : next.label}
            </button>
          )}
          {state === 'approved' && (
            <button type="button" disabled={busy} onClick={() => step('gate')}>
              Gate again
            </button>
          )}
          {['shadow', 'canary', 'live'].includes(state) && (
            <button type="button" className="danger" disabled={busy} onClick={() => step('rollback')}>
              Roll back
            </button>
          )}
        </Form>
      )}
    </Card>
  );
}
