import { diffLines } from 'diff';
import { type ReactNode, useState } from 'react';
import { useData } from '../../api.js';
import { Card, Choice } from '../../parts/layout.js';

interface ComparisonProps {
  source: string;
  live: { version: string; source: string };
  versions: string[];
}

export function Comparison({ source, live, versions }: ComparisonProps): ReactNode {
  const [against, setAgainst] = useState(live.version);
  const other =
    useData<{ source: string }>(against === live.version ? null : `/v1/policies/${against}`).data ?? live;
  const parts = diffLines(other.source, source, { ignoreNewlineAtEof: true }).map((part, position) => ({
    ...part,
    position,
  }));
  return (
    <Card
      title="Text"
      tools={
        <Choice
          label="Compared with"
          options={[...new Set([live.version, ...versions])]}
          value={against}
          onChange={({ target }) => setAgainst(target.value)}
        />
      }
    >
      <pre className="diff">
        {parts.map(({ added, removed, value, position }) => {
          const Tag = (added && 'ins') || (removed && 'del') || 'span';
          return <Tag key={position}>{value}</Tag>;
        })}
      </pre>
    </Card>
  );
}
