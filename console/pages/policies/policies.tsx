import type { ReactNode } from 'react';
import type { z } from 'zod';
import type { Incident } from '../../../src/releases/incident-routes.js';
import type { policyListSchema } from '../../../src/releases/policy-routes.js';
import { useData } from '../../api.js';
import type { PageProps } from '../../app.js';
import { formatTime } from '../../format.js';
import { Badge, Card, Heading } from '../../parts/layout.js';
import { Loaded } from '../../parts/states.js';
import { Table } from '../../parts/table.js';
import { Comparison } from './comparison.js';
import { Editor } from './editor.js';
import { GateResult, type ReleaseDetail, ReleaseView } from './release-view.js';

const REFRESH_MS = 5000;

export function Policies({ me, item }: PageProps): ReactNode {
  const list = useData<z.output<typeof policyListSchema>>('/v1/policies');
  const incidents = useData<{ data: Incident[] }>('/v1/incidents').data?.data ?? [];
  const release = useData<ReleaseDetail>(item ? `/v1/policies/${item}` : null, REFRESH_MS);
  const mayChange = me.role !== 'auditor';
  return (
    <>
      <Heading
        title="Policies"
        about="A change goes through the gate, shadow and canary before it is live, and comes back in one step."
      >
        {list.data && (
          <span className="muted">
            Live: <strong>{list.data.live.version}</strong>
          </span>
        )}
        {item && mayChange && (
          <a className="button" href="#/policies">
            New draft
          </a>
        )}
      </Heading>
      {incidents.map(({ id, category, expires_at: until, reason }) => (
        <p key={id} className="notice">
          Incident: {category} is tightened until {formatTime(until)}. {reason}
        </p>
      ))}
      <Loaded from={list}>
        {({ live, data }) => (
          <>
            {!item &&
              (mayChange ? (
                <Editor key={live.version} start={live.source} />
              ) : (
                <Card title="Live policy">
                  <pre className="diff">{live.source}</pre>
                </Card>
              ))}
            {item && (
              <Loaded from={release}>
                {(shown) => (
                  <>
                    <div className="columns">
                      <ReleaseView key={item} release={shown} mayChange={mayChange} />
                      <Comparison
                        key={live.version}
                        source={shown.source}
                        live={live}
                        versions={data.map(({ version }) => version)}
                      />
                    </div>
                    {shown.gate && <GateResult gate={shown.gate} />}
                  </>
                )}
              </Loaded>
            )}
            <Card title="Versions">
              <Table
                rows={data}
                empty="No releases yet, so the platform's policy serves."
                columns={{
                  Version: ({ version }) => <a href={`#/policies/${version}`}>{version}</a>,
                  State: ({ state }) => <Badge value={state} />,
                  Note: ({ note }) => note,
                  Changed: (row) => formatTime(row.updated_at),
                }}
              />
            </Card>
          </>
        )}
      </Loaded>
    </>
  );
}
