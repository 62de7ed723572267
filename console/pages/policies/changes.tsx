import type { ReactNode } from 'react';
import { formatCount, shortId } from '../../format.js';
import { Bars } from '../../parts/bars.js';
import { Empty } from '../../parts/states.js';

interface ChangesProps {
  of: number;
  changes: Record<string, number>;
  examples: { decision_id: string }[];
}

/** How a candidate's actions differ from the live policy's, on real traffic. */
export function Changes({ of, changes, examples }: ChangesProps): ReactNode {
  const changed = Object.values(changes).reduce((sum, count) => sum + count, 0);
  if (changed === 0) return <Empty>No change in {formatCount(of)} decisions.</Empty>;
  const values = Object.fromEntries(
    Object.entries(changes).map(([change, count]) => [change.replace('>', ' → '), count]),
  );
  return (
    <>
      <p>
        {formatCount(changed)} of {formatCount(of)} decisions would change.
      </p>
      <Bars values={values} format={formatCount} toneOf={(change) => change.split(' ').at(-1)} />
      <p className="row">
        {examples.slice(0, 6).map(({ decision_id: id }) => (
          <a key={id} className="id" href={`#/decisions/${id}`}>
            {shortId(id)}
          </a>
        ))}
      </p>
    </>
  );
}
