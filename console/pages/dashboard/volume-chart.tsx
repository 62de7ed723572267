import type { ReactNode } from 'react';
import type { Statistics } from '../../../src/monitoring/statistics.js';
import { ACTIONS } from '../../../src/policy/actions.js';
import { formatCount, formatTime } from '../../format.js';
import { Badge } from '../../parts/layout.js';

const TIME_LABELS = 5;

const sum = (actions: Record<string, number>): number =>
  Object.values(actions).reduce((total, count) => total + count, 0);

/** Decisions over time, stacked by action. */
export function VolumeChart({ series, actions, from, to }: Statistics): ReactNode {
  const peak = Math.max(1, ...series.map((point) => sum(point.actions)));
  const step = 10 ** Math.max(0, Math.floor(Math.log10(peak / 2)));
  const top = Math.ceil(peak / step / 2) * step * 2;
  const byDay = Date.parse(to) - Date.parse(from) > 2 * 86_400_000;
  const label = new Intl.DateTimeFormat(
    undefined,
    byDay ? { month: 'short', day: 'numeric', timeZone: 'UTC' } : { timeStyle: 'short', hourCycle: 'h23' },
  );
  const marks = new Set(
    Array.from(
      { length: TIME_LABELS },
      (_, index) => series[Math.round((index * (series.length - 1)) / (TIME_LABELS - 1))]?.at ?? from,
    ),
  );
  const present = ACTIONS.filter((action) => actions[action]);
  return (
    <figure className="volume">
      <div className="scale" aria-hidden="true">
        {[top, top / 2, 0].map((value) => (
          <span key={value}>{formatCount(value)}</span>
        ))}
      </div>
      <div
        className="plot"
        role="img"
        aria-label={`Decisions over time, at most ${formatCount(peak)} in one bar`}
      >
        {series.map((point) => (
          <div
            key={point.at}
            title={[
              formatTime(point.at),
              ...Object.entries(point.actions).map(([action, count]) => `${action}: ${count}`),
            ].join('\n')}
          >
            {present.map((action) => (
              <span
                key={action}
                data-tone={action}
                style={{ height: `${(100 * (point.actions[action] ?? 0)) / top}%` }}
              />
            ))}
          </div>
        ))}
      </div>
      <div className="times" aria-hidden="true">
        {[...marks].map((at) => (
          <span key={at}>{label.format(new Date(at))}</span>
        ))}
      </div>
      <figcaption className="row">
        {present.map((action) => (
          <span key={action}>
            <Badge value={action} /> {formatCount(actions[action] ?? 0)}
          </span>
        ))}
      </figcaption>
    </figure>
  );
}
