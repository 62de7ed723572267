import { type ReactNode, useState } from 'react';
import { useData, withQuery } from '../api.js';
import { Empty, Loaded } from './states.js';

interface TableProps<Row> {
  columns: Record<string, (row: Row) => ReactNode>;
  empty: string;
}

export function Table<Row>({ rows, columns, empty }: TableProps<Row> & { rows: Row[] }): ReactNode {
  if (rows.length === 0) return <Empty>{empty}</Empty>;
  const keyed = rows.map((row, position) => ({ row, position }));
  return (
    <div className="scrolls">
      <table>
        <thead>
          <tr>
            {Object.keys(columns).map((name) => (
              <th key={name}>{name}</th>
            ))}
          </tr>
        </thead>
        <tbody>
          {keyed.map(({ row, position }) => (
            <tr key={position}>
              {Object.entries(columns).map(([name, cell]) => (
                <td key={name}>{cell(row)}</td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}

/** A table over a route that pages by cursor. Give it a `key` that changes with the query. */
export function PagedTable<Row>({
  path,
  query,
  ...table
}: TableProps<Row> & { path: string; query: Record<string, string | undefined> }): ReactNode {
  const [cursors, setCursors] = useState<string[]>([]);
  const page = useData<{ data: Row[]; next_cursor: string | null }>(
    withQuery(path, { ...query, limit: '20', cursor: cursors.at(-1) }),
  );
  return (
    <Loaded from={page}>
      {({ data, next_cursor: next }) => (
        <>
          <Table rows={data} {...table} />
          {(next || cursors.length > 0) && (
            <div className="row end">
              <button
                type="button"
                disabled={cursors.length === 0}
                onClick={() => setCursors(cursors.slice(0, -1))}
              >
                Newer
              </button>
              <button type="button" disabled={!next} onClick={() => next && setCursors([...cursors, next])}>
                Older
              </button>
            </div>
          )}
        </>
      )}
    </Loaded>
  );
}
