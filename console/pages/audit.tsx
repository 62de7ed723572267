import { type ReactNode, useState } from 'react';
import type { AuditEvent } from '../../src/audit/search.js';
import type { Verification } from '../../src/audit/verify.js';
import { call, download, useAction, withQuery } from '../api.js';
import { formatCount, formatTime, shortId } from '../format.js';
import { Card, Form, Heading } from '../parts/layout.js';
import { Problem } from '../parts/states.js';
import { PagedTable } from '../parts/table.js';

function Verified({ ok, decisions, events, problems }: Verification): ReactNode {
  if (!ok)
    return (
      <p className="notice bad" role="alert">
        The record has been tampered with. {problems.join(' ')}
      </p>
    );
  return (
    <p className="notice good" role="status">
      The record is intact: {formatCount(decisions)} decisions and {formatCount(events)} events.
    </p>
  );
}

export function Audit(): ReactNode {
  const [filter, setFilter] = useState<Record<string, string>>({});
  const [verification, setVerification] = useState<Verification>();
  const { run, busy, error } = useAction();
  return (
    <>
      <Heading
        title="Audit"
        about="Every change and every reading of content, chained so that an edit shows."
      >
        <button
          type="button"
          disabled={busy}
          onClick={() =>
            run(() =>
              download(withQuery('/v1/audit/events/export', { ...filter, format: 'csv' }), 'events.csv'),
            )
          }
        >
          Export CSV
        </button>
        <button
          type="button"
          className="primary"
          disabled={busy}
          onClick={() => run(async () => setVerification(await call('GET', '/v1/audit/verify')))}
        >
          Verify the chain
        </button>
      </Heading>
      <Problem error={error} />
      {verification && <Verified {...verification} />}
      <Card>
        <Form onSubmit={setFilter}>
          <label>
            Type <input name="type" placeholder="content.read" />
          </label>
          <label>
            Actor <input name="actor" />
          </label>
          <label className="grows">
            Subject <input name="subject" />
          </label>
          <button type="submit">Search</button>
        </Form>
        <PagedTable<AuditEvent>
          key={JSON.stringify(filter)}
          path="/v1/audit/events"
          query={filter}
          empty="No events match."
          columns={{
            Time: (event) => formatTime(event.created_at),
            Event: ({ type }) => type,
            Actor: ({ actor }) => (
              <span className="id" title={actor}>
                {shortId(actor)}
              </span>
            ),
            Subject: ({ subject }) => (
              <span className="id" title={subject}>
                {shortId(subject)}
              </span>
            ),
            Change: ({ before, after }) =>
              before || after ? (
                <details>
                  <summary>Before and after</summary>
                  <pre className="diff">{JSON.stringify({ before, after }, null, 2)}</pre>
                </details>
              ) : (
                '–'
              ),
          }}
        />
      </Card>
    </>
  );
}
