import { type ReactNode, useState } from 'react';
import type { Decision } from '../../src/audit/decision.js';
import { ACTIONS } from '../../src/policy/actions.js';
import { call, download, useAction, useData, withQuery } from '../api.js';
import type { PageProps } from '../app.js';
import { formatDuration, formatTime, shortId, words } from '../format.js';
import { Explanation } from '../parts/explanation.js';
import { Badge, Card, Choice, Facts, Form, Heading } from '../parts/layout.js';
import { Loaded, Problem } from '../parts/states.js';
import { PagedTable, Table } from '../parts/table.js';

function AppealForm({ id }: { id: string }): ReactNode {
  const [status, setStatus] = useState<string>();
  const { run, busy, error } = useAction();
  const file = (note?: string): Promise<void> =>
    run(async () =>
      setStatus((await call<{ status: string }>('POST', '/v1/appeals', { decision_id: id, note })).status),
    );
  if (status)
    return (
      <p className="notice good" role="status">
        The appeal is {status}.
      </p>
    );
  return (
    <>
      <Form onSubmit={({ note }) => file(note)}>
        <label className="grows">
          What the user says <input name="note" required />
        </label>
        <button type="submit" disabled={busy}>
          File an appeal
        </button>
      </Form>
      <Problem error={error} />
    </>
  );
}

function DecisionView({ id, mayAppeal }: { id: string; mayAppeal: boolean }): ReactNode {
  return (
    <Loaded from={useData<Decision>(`/v1/decisions/${id}`)}>
      {(decision) => (
        <div className="columns">
          <Card title={`Decision ${shortId(id)}`} tools={<a href="#/decisions">Close</a>}>
            <Explanation decision={decision} />
          </Card>
          <Card title="Record">
            <Facts
              of={{
                Id: <code>{id}</code>,
                Made: formatTime(decision.created_at),
                Models: decision.model_version,
                Follows: decision.parent_id && (
                  <a href={`#/decisions/${decision.parent_id}`}>{shortId(decision.parent_id)}</a>
                ),
                'Appeal route': decision.scope.appeal_route,
              }}
            />
            <Table
              rows={decision.runs}
              empty="The cache answered, so no detector ran."
              columns={{
                Detector: ({ name }) => name,
                Time: ({ ms }) => formatDuration(ms),
                Outcome: ({ outcome }) => words(outcome),
              }}
            />
            {decision.flagged && mayAppeal && <AppealForm key={id} id={id} />}
          </Card>
        </div>
      )}
    </Loaded>
  );
}

export function Decisions({ me, item }: PageProps): ReactNode {
  const [filter, setFilter] = useState<Record<string, string>>({});
  const { run, busy, error } = useAction();
  function search({ id, ...rest }: Record<string, string>): void {
    setFilter(rest);
    location.hash = id ? `#/decisions/${encodeURIComponent(id.trim())}` : '#/decisions';
  }
  const exportAs = (format: string): Promise<void> =>
    run(() => download(withQuery('/v1/decisions/export', { ...filter, format }), `decisions.${format}`));
  return (
    <>
      <Heading
        title="Decisions"
        about="Every decision, with its scores and versions. The record never holds the content."
      >
        {['csv', 'jsonl'].map((format) => (
          <button key={format} type="button" disabled={busy} onClick={() => exportAs(format)}>
            Export {format.toUpperCase()}
          </button>
        ))}
      </Heading>
      <Problem error={error} />
      {item && <DecisionView id={item} mayAppeal={me.role === 'admin' || me.role === 'operator'} />}
      <Card>
        <Form onSubmit={search}>
          <Choice name="action" label="Action" options={ACTIONS} any />
          <Choice name="source" label="Source" options={['user', 'retrieved', 'tool', 'assistant']} any />
          <label>
            Cause <input name="cause" size={12} />
          </label>
          <label>
            From <input name="from" type="date" />
          </label>
          <label>
            Before <input name="to" type="date" />
          </label>
          <label className="grows">
            Id <input name="id" size={8} />
          </label>
          <button type="submit" className="primary">
            Search
          </button>
        </Form>
        <PagedTable<Decision>
          key={JSON.stringify(filter)}
          path="/v1/decisions"
          query={filter}
          empty="No decisions match."
          columns={{
            Decision: ({ id }) => (
              <a className="id" href={`#/decisions/${id}`} onClick={() => scrollTo(0, 0)}>
                {shortId(id)}
              </a>
            ),
            Time: (row) => formatTime(row.created_at),
            Action: ({ action }) => <Badge value={action} />,
            Cause: ({ cause }) => (cause ? words(cause) : '–'),
            Source: ({ source }) => source,
            Stage: ({ stage }) => stage,
            Policy: (row) => row.policy_version,
          }}
        />
      </Card>
    </>
  );
}
