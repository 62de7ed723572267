import { type ReactNode, useState } from 'react';
import type { Alert } from '../../../src/monitoring/alerts.js';
import type { Statistics } from '../../../src/monitoring/statistics.js';
import { formatProportion, percent } from '../../../src/statistics/format-rate.js';
import type { Proportion } from '../../../src/statistics/proportion.js';
import { useData } from '../../api.js';
import { formatCount, formatDuration, formatTime } from '../../format.js';
import { Bars } from '../../parts/bars.js';
import { Badge, Card, Facts, Heading } from '../../parts/layout.js';
import { Empty, Loaded } from '../../parts/states.js';
import { Table } from '../../parts/table.js';
import { VolumeChart } from './volume-chart.js';

const RANGES = { hour: 'Live', day: 'Day', week: 'Week', month: 'Month', year: 'Year' };
const REFRESH_MS = 5000;

const measured = (rate: Proportion): string =>
  rate.of === 0 ? 'no cases yet' : `${formatProportion(rate)} of ${rate.of}`;
const drift = (index: number | null): string => index?.toFixed(3) ?? 'too little traffic';

function Headlines({ decisions, actions, detectors, review }: Statistics): ReactNode {
  const flagged = (actions.block ?? 0) + (actions.replace ?? 0) + (actions.escalate ?? 0);
  const p95 = detectors.find(({ name }) => name === 'pipeline')?.p95_ms;
  const figures = {
    Decisions: formatCount(decisions),
    Flagged: percent(decisions ? flagged / decisions : null),
    'Screening, p95': p95 === undefined ? '–' : formatDuration(p95),
    'Open cases': formatCount(Object.values(review.open).reduce((sum, count) => sum + count, 0)),
  };
  return (
    <dl className="headlines">
      {Object.entries(figures).map(([name, value]) => (
        <div key={name} className="card">
          <dt>{name}</dt>
          <dd>{value}</dd>
        </div>
      ))}
    </dl>
  );
}

/** A text that ends at a later stage has passed through the earlier ones. */
function reached({ stages, decisions }: Statistics): Record<string, number> {
  const order = ['rules', 'fast', 'encoder', 'judge'];
  const shares = order.map((stage, index) => [
    stage === 'fast' ? 'first stage' : stage,
    order.slice(index).reduce((sum, later) => sum + (stages[later] ?? 0), 0) / decisions,
  ]);
  return decisions === 0
    ? {}
    : { 'from cache': (stages.cache ?? 0) / decisions, ...Object.fromEntries(shares) };
}

function Charts(statistics: Statistics): ReactNode {
  const { review } = statistics;
  return (
    <>
      <Headlines {...statistics} />
      <Card title="Volume and actions">
        {statistics.decisions > 0 ? (
          <VolumeChart {...statistics} />
        ) : (
          <Empty>
            No decisions in this period. Try the playground, or run <code>sluice demo</code>.
          </Empty>
        )}
      </Card>
      <div className="tiles">
        <Card title="Violations by category">
          <Bars values={statistics.causes} format={formatCount} most={6} />
        </Card>
        <Card title="Share that reaches each stage">
          <Bars values={reached(statistics)} format={percent} full={1} />
        </Card>
        <Card title="Review queue">
          <Bars values={review.open} format={formatCount} toneOf={(severity) => severity} />
          <Facts
            of={{
              'Oldest case': review.oldest_open_ms === null ? 'none' : formatDuration(review.oldest_open_ms),
              'Missed deadlines': formatCount(review.missed_deadlines),
            }}
          />
        </Card>
      </div>
      <div className="columns">
        <Card title="Detectors">
          <Table
            rows={statistics.detectors}
            empty="No detector ran in this period."
            columns={{
              Detector: ({ name }) => name,
              p50: (row) => formatDuration(row.p50_ms),
              p95: (row) => formatDuration(row.p95_ms),
              p99: (row) => formatDuration(row.p99_ms),
              Timeouts: ({ timeouts }) => timeouts,
              Errors: ({ errors }) => errors,
            }}
          />
        </Card>
        <div className="stack">
          <Card title="Reviewer overrides, with 95% intervals">
            <Facts
              of={{
                'Misses in the sample': measured(review.miss_rate),
                'False alarms in the sample': measured(review.false_alarm_rate),
                'Escalations allowed': measured(review.escalations_allowed),
                'Appeals overturned': measured(review.appeals_overturned),
              }}
            />
          </Card>
          <Card title="Drift from the baseline">
            <Facts
              of={{
                Scores: drift(statistics.drift.scores),
                Languages: drift(statistics.drift.languages),
                Categories: drift(statistics.drift.categories),
                'First-stage misses': measured(statistics.first_stage_misses),
              }}
            />
          </Card>
        </div>
      </div>
    </>
  );
}

export function Dashboard(): ReactNode {
  const [range, setRange] = useState('hour');
  const statistics = useData<Statistics>(`/v1/statistics?range=${range}`, range === 'hour' ? REFRESH_MS : 0);
  const alerts = useData<{ data: Alert[] }>('/v1/alerts', REFRESH_MS);
  return (
    <>
      <Heading
        title="Dashboard"
        about="What came through, what was stopped, and how often reviewers disagreed."
      >
        <div className="segments">
          {Object.entries(RANGES).map(([name, label]) => (
            <button key={name} type="button" aria-pressed={name === range} onClick={() => setRange(name)}>
              {label}
            </button>
          ))}
        </div>
      </Heading>
      <Loaded from={statistics}>{(data) => <Charts {...data} />}</Loaded>
      <Card title="Alerts">
        <Loaded from={alerts}>
          {({ data }) => (
            <Table
              rows={data.slice(0, 8)}
              empty="No alerts."
              columns={{
                Time: (alert) => formatTime(alert.created_at),
                Severity: ({ severity }) => <Badge value={severity} />,
                Summary: ({ summary }) => summary,
              }}
            />
          )}
        </Loaded>
      </Card>
    </>
  );
}
