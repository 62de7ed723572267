import type { ReactNode } from 'react';
import { words } from '../format.js';
import { Empty } from './states.js';

interface BarsProps {
  values: Record<string, number>;
  format(value: number): string;
  /** The value of a full bar. By default the largest. */
  full?: number;
  most?: number;
  toneOf?(name: string): string | undefined;
}

/** Labelled bars, the largest first. */
export function Bars({ values, format, full, most = 8, toneOf }: BarsProps): ReactNode {
  const ranked = Object.entries(values)
    .sort(([, first], [, second]) => second - first)
    .slice(0, most);
  if (!ranked[0]) return <Empty>Nothing in this period.</Empty>;
  const scale = full ?? ranked[0][1];
  return (
    <ul className="bars">
      {ranked.map(([name, value]) => (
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
