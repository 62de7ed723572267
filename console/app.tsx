import { type ReactNode, useEffect, useSyncExternalStore } from 'react';
import type { Caller } from '../src/tenants/caller.js';
import type { Tenant } from '../src/tenants/tenants.js';
import { stored, useData } from './api.js';
import { Access } from './pages/access.js';
import { Audit } from './pages/audit.js';
import { Dashboard } from './pages/dashboard/dashboard.js';
import { Decisions } from './pages/decisions.js';
import { Playground } from './pages/playground.js';
import { Policies } from './pages/policies/policies.js';
import { Review } from './pages/review/review.js';
import { SignIn } from './pages/sign-in.js';
import { Loading } from './parts/states.js';
import { ThemeSwitch } from './parts/theme-switch.js';

export interface Me {
  tenant_id: string;
  role: Caller['role'];
}

export interface PageProps {
  me: Me;
  /** What follows the page's name in the address. */
  item: string | undefined;
}

interface Page {
  title: string;
  /** Besides the operator. The server enforces the same. */
  roles: Me['role'][];
  render(props: PageProps): ReactNode;
}

const PAGES: Record<string, Page> = {
  playground: { title: 'Playground', roles: ['client', 'admin'], render: () => <Playground /> },
  dashboard: { title: 'Dashboard', roles: ['admin', 'auditor'], render: () => <Dashboard /> },
  review: {
    title: 'Review',
    roles: ['reviewer', 'specialist', 'admin'],
    render: (props) => <Review key="all" {...props} />,
  },
  appeals: {
    title: 'Appeals',
    roles: ['reviewer', 'specialist', 'admin'],
    render: (props) => <Review key="appeals" kind="appeal" {...props} />,
  },
  policies: { title: 'Policies', roles: ['admin', 'auditor'], render: (props) => <Policies {...props} /> },
  decisions: {
    title: 'Decisions',
    roles: ['admin', 'auditor', 'specialist'],
    render: (props) => <Decisions {...props} />,
  },
  audit: { title: 'Audit', roles: ['admin', 'auditor'], render: () => <Audit /> },
  access: { title: 'Tenants and keys', roles: ['admin'], render: (props) => <Access {...props} /> },
};

function onAddressChange(notify: () => void): () => void {
  addEventListener('hashchange', notify);
  return () => removeEventListener('hashchange', notify);
}

function TenantPicker({ me }: { me: Me }): ReactNode {
  const { data } = useData<{ data: Tenant[] }>('/v1/tenants');
  return (
    <select
      aria-label="Tenant"
      value={me.tenant_id}
      onChange={({ target }) => stored.set('tenant', target.value)}
    >
      {data?.data.map(({ id }) => (
        <option key={id}>{id}</option>
      ))}
    </select>
  );
}

function Shell({ me }: { me: Me }): ReactNode {
  const [wanted, item] = useSyncExternalStore(onAddressChange, () => location.hash)
    .slice(2)
    .split('/');
  const allowed = Object.entries(PAGES).filter(
    ([, { roles }]) => me.role === 'operator' || roles.includes(me.role),
  );
  const [current, page] = allowed.find(([name]) => name === wanted) ?? allowed[0] ?? [];
  useEffect(() => {
    document.title = `${page?.title} · Sluice`;
  }, [page]);
  return (
    <div className="shell">
      <aside>
        <p className="brand">
          <img src="/icon.svg" alt="" /> Sluice
        </p>
        <nav aria-label="Pages">
          {allowed.map(([name, { title }]) => (
            <a key={name} href={`#/${name}`} aria-current={name === current ? 'page' : undefined}>
              {title}
            </a>
          ))}
        </nav>
        <footer>
          {me.role === 'operator' ? <TenantPicker me={me} /> : <strong>{me.tenant_id}</strong>}
          <span className="muted">Signed in as {me.role}</span>
          <div className="row">
            <ThemeSwitch />
            <button type="button" onClick={stored.signOut}>
              Sign out
            </button>
          </div>
        </footer>
      </aside>
      <main>{page?.render({ me, item: current === wanted ? item : undefined })}</main>
    </div>
  );
}

export function App(): ReactNode {
  const { data: me, error } = useData<Me>(stored.key() ? '/v1/me' : null);
  if (me) return <Shell me={me} />;
  return stored.key() && !error ? <Loading /> : <SignIn problem={error} />;
}
