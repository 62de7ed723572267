import { type ReactNode, useState } from 'react';
import type { z } from 'zod';
import type { Case } from '../../../src/review/case.js';
import type { caseListSchema } from '../../../src/review/review-routes.js';
import { call, useAction, useData } from '../../api.js';
import type { PageProps } from '../../app.js';
import { formatDue, formatTime, shortId, words } from '../../format.js';
import { Explanation } from '../../parts/explanation.js';
import { Badge, Card, Choice, Facts, Heading } from '../../parts/layout.js';
import { Loaded, Problem } from '../../parts/states.js';
import { PagedTable } from '../../parts/table.js';
import { CaseDesk, type CaseDetail } from './case-desk.js';
import { useShortcuts } from './use-shortcuts.js';

function outcome({ kind, resolution, status }: Case): string {
  if (!resolution) return status;
  if (kind !== 'appeal') return resolution;
  return resolution === 'allow' ? 'overturned' : 'upheld';
}

function EarlierCase({ id }: { id: string }): ReactNode {
  return (
    <Card title={`Case ${shortId(id)}`} tools={<a href="#/review">Close</a>}>
      <Loaded from={useData<CaseDetail>(`/v1/reviews/${id}`)}>
        {(found) => (
          <div className="columns">
            <Facts
              of={{
                Outcome: <Badge value={outcome(found)} />,
                Decided: found.resolved_at && formatTime(found.resolved_at),
                'Policy clause': found.clause,
              }}
            />
            {found.decision && <Explanation decision={found.decision} />}
          </div>
        )}
      </Loaded>
    </Card>
  );
}

export function Review({ kind, item }: PageProps & { kind?: 'appeal' }): ReactNode {
  const [held, setHeld] = useState<CaseDetail | 'none'>();
  const [status, setStatus] = useState('open');
  const { run, busy, error } = useAction();
  const exposure = useData<z.output<typeof caseListSchema>>('/v1/reviews?limit=1').data?.exposure;
  const working = typeof held === 'object';
  const claim = (id?: string): Promise<void> =>
    run(async () =>
      setHeld((await call<CaseDetail | undefined>('POST', '/v1/reviews/claim', { kind, id })) ?? 'none'),
    );
  useShortcuts(working ? {} : { n: () => claim() });

  return (
    <>
      <Heading
        title={kind ? 'Appeals' : 'Review'}
        about={
          kind
            ? 'Decisions that users contest. You never get one that you decided.'
            : 'The most pressing case comes first, and is yours alone while you hold it.'
        }
      >
        {exposure && (
          <span className="muted">
            Seen today: {exposure.seen} of {exposure.cap}
          </span>
        )}
        <button type="button" className="primary" disabled={busy || working} onClick={() => claim()}>
          Next case <kbd>N</kbd>
        </button>
      </Heading>
      <Problem error={error} />
      {held === 'none' && (
        <p className="notice" role="status">
          No case is waiting for you.
        </p>
      )}
      {working && <CaseDesk key={held.id} held={held} onDone={() => setHeld(undefined)} />}
      {item && <EarlierCase id={item} />}
      <Card
        title="Cases"
        tools={
          <Choice
            label="Status"
            options={['open', 'resolved', 'defaulted']}
            value={status}
            onChange={({ target }) => setStatus(target.value)}
          />
        }
      >
        <PagedTable<Case>
          key={status}
          path="/v1/reviews"
          query={{ kind, status }}
          empty={`No ${status} ${kind ? 'appeals' : 'cases'}.`}
          columns={{
            Case: ({ id }) => (
              <a className="id" href={`#/review/${id}`}>
                {shortId(id)}
              </a>
            ),
            Severity: ({ severity }) => <Badge value={severity} />,
            Kind: (row) => words(row.kind),
            Route: ({ route }) => route,
            Opened: (row) => formatTime(row.created_at),
            Due: (row) => (row.status === 'open' ? formatDue(row.due_at) : '–'),
            Outcome: (row) =>
              row.status === 'open' ? (
                <button type="button" className="chip" disabled={working} onClick={() => claim(row.id)}>
                  Claim
                </button>
              ) : (
                <Badge value={outcome(row)} />
              ),
          }}
        />
      </Card>
    </>
  );
}
