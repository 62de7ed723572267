import { type ReactNode, useState } from 'react';
import { ROLES } from '../../src/tenants/caller.js';
import type { Key } from '../../src/tenants/keys.js';
import type { Tenant } from '../../src/tenants/tenants.js';
import { call, stored, useAction, useData } from '../api.js';
import type { PageProps } from '../app.js';
import { formatCount, formatTime, shortId } from '../format.js';
import { Badge, Card, Choice, Form, Heading } from '../parts/layout.js';
import { Loaded, Problem } from '../parts/states.js';
import { Table } from '../parts/table.js';

function Keys({ tenant }: { tenant: string }): ReactNode {
  const [made, setMade] = useState<string>();
  const { run, busy, error } = useAction();
  function revoke({ id, name }: Key): void {
    if (confirm(`Revoke ${name || id}? Whatever uses it stops working.`))
      run(() => call('DELETE', `/v1/keys/${id}`));
  }
  return (
    <Card title={`Keys of ${tenant}`}>
      <Form
        onSubmit={(fields) =>
          run(async () => setMade((await call<{ key: string }>('POST', '/v1/keys', fields)).key))
        }
      >
        <label className="grows">
          Name <input name="name" placeholder="Who or what uses it" />
        </label>
        <Choice name="role" label="Role" options={ROLES} />
        <button type="submit" className="primary" disabled={busy}>
          Make a key
        </button>
      </Form>
      <Problem error={error} />
      {made && (
        <p className="notice good" role="status">
          Copy it now, since it is shown only once: <code>{made}</code>
        </p>
      )}
      <Loaded from={useData<{ data: Key[] }>('/v1/keys')}>
        {({ data }) => (
          <Table
            rows={data}
            empty="No keys yet. Make one for each application and each reviewer."
            columns={{
              Key: ({ id }) => (
                <span className="id" title={id}>
                  {shortId(id)}
                </span>
              ),
              Name: ({ name }) => name,
              Role: ({ role }) => role,
              'Requests a second': (key) => formatCount(key.rate_limit),
              Made: (key) => formatTime(key.created_at),
              State: (key) =>
                key.revoked_at ? (
                  <Badge value="revoked" />
                ) : (
                  <button type="button" className="chip danger" onClick={() => revoke(key)}>
                    Revoke
                  </button>
                ),
            }}
          />
        )}
      </Loaded>
    </Card>
  );
}

function Tenants({ current }: { current: string }): ReactNode {
  const { run, busy, error } = useAction();
  return (
    <Card title="Tenants">
      <Form
        onSubmit={({ id, name, region }) =>
          run(() => call('POST', '/v1/tenants', { id, name, region: region || undefined }))
        }
      >
        <label>
          Id <input name="id" required />
        </label>
        <label className="grows">
          Display name <input name="name" />
        </label>
        <label>
          Region <input name="region" placeholder="optional" />
        </label>
        <button type="submit" disabled={busy}>
          Add a tenant
        </button>
      </Form>
      <Problem error={error} />
      <Loaded from={useData<{ data: Tenant[] }>('/v1/tenants')}>
        {({ data }) => (
          <Table
            rows={data}
            empty="No tenants."
            columns={{
              Id: ({ id }) => id,
              Name: ({ name }) => name || '–',
              Region: ({ region }) => region ?? 'any',
              Made: (tenant) => formatTime(tenant.created_at),
              Console: ({ id }) =>
                id === current ? (
                  <Badge value="active" />
                ) : (
                  <button type="button" className="chip" onClick={() => stored.set('tenant', id)}>
                    Switch to it
                  </button>
                ),
            }}
          />
        )}
      </Loaded>
    </Card>
  );
}

export function Access({ me }: PageProps): ReactNode {
  return (
    <>
      <Heading
        title="Tenants and keys"
        about="A key belongs to one tenant and has one role. Only its hash is stored."
      />
      <Keys tenant={me.tenant_id} />
      {me.role === 'operator' && <Tenants current={me.tenant_id} />}
    </>
  );
}
