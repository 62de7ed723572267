import type { ReactNode } from 'react';
import { words } from '../format.js';
import { Empty } from './states.js';

interface BarsProps {
  values: Record<string, number>;
  format(value: number): string;
  /** The value of a full bar. By default the largest. */
  full?: number;
  /** Show only this many, the largest first. By default all, in their given order. */
  most?: number;
  toneOf?(name: string): string | undefined;
}

export function Bars({ values, format, full, most, toneOf }: BarsProps): ReactNode {
  const entries = Object.entries(values);
  const shown = most ? entries.sort(([, first], [, second]) => second - first).slice(0, most) : entries;
  if (shown.length === 0) return <Empty>Nothing in this period.</Empty>;
  const scale = full ?? Math.max(1, ...Object.values(values));
  return (
    <ul className="bars">
      {shown.map(([name, value]) => (
        <li key={name} data-tone={toneOf?.(name)}>
          <span>{words(name)}</span>
          <span className="track">
            <span style={{ width: `${(100 * value) / scale}%` }} />
          </span>
          <span>{format(value)}</span>
        </li>
      ))}
    </ul>
  );
}
