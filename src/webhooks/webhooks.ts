import { SYSTEM_ACTOR } from '../audit/append-event.js';
import { MINUTE } from '../clock.js';
import { SluiceError } from '../errors.js';
import type { Job } from '../jobs/job.js';
import type { Jobs } from '../jobs/jobs.js';
import { createUntrustedFetch } from '../network/untrusted-fetch.js';
import type { Tx } from '../store/store.js';
import { type Endpoint, type Endpoints, type EndpointsOptions, openEndpoints } from './endpoints.js';
import { signWebhook } from './sign-webhook.js';

const RETRY_DELAYS_MS = [5000, ...[5, 30, 120, 300, 600, 840, 1200, 1440].map((minutes) => minutes * MINUTE)];
const TIMEOUT_MS = 15_000;
const CONCURRENCY = 32;
const MAX_PENDING = 1_000_000;
const GONE = 410;

export interface WebhookEvent {
  tenant: string;
  /** Dotted, such as `review.decided`. */
  type: string;
  /** Ids, actions and scores. Never content. */
  data: object;
}

export interface Webhooks {
  /** Puts the event in the outbox for each endpoint that wants it. With `tx`, only if that commits. */
  emit(event: WebhookEvent, tx?: Tx): Promise<void>;
  /** Sends one endpoint a `webhook.test` event. Resolves to the id of the job that delivers it. */
  sendTest(endpoint: Endpoint): Promise<string>;
  endpoints: Endpoints;
}

interface Delivery {
  endpointId: string;
  body: string;
}

function wants({ events, disabled_at }: Endpoint, type: string): boolean {
  if (disabled_at) return false;
  return (
    events.length === 0 ||
    events.some((name) => name === type || (name.endsWith('.*') && type.startsWith(name.slice(0, -1))))
  );
}

export async function openWebhooks(options: EndpointsOptions & { jobs: Jobs }): Promise<Webhooks> {
  const { store, jobs } = options;
  const endpoints = await openEndpoints(options);
  const fetch = createUntrustedFetch(options);

  async function deliver({
    id,
    tenant,
    payload: { endpointId, body },
    signal,
  }: Job<Delivery>): Promise<object> {
    // Another replica may have made the endpoint a moment ago.
    if (!endpoints.list(tenant).some((known) => known.id === endpointId)) await store.changes.refresh();
    const endpoint = endpoints.list(tenant).find((known) => known.id === endpointId);
    if (!endpoint || endpoint.disabled_at)
      throw new SluiceError('not_found', 'The endpoint is deleted or disabled.');

    const timeout = new AbortController();
    const timer = setTimeout(() => timeout.abort(), TIMEOUT_MS);
    const headers = signWebhook(endpoint.secret, { id, body, now: store.clock() });
    const response = await fetch(endpoint.url, {
      method: 'POST',
      headers,
      body,
      signal: AbortSignal.any([signal, timeout.signal]),
    })
      .catch((cause: unknown) => {
        throw cause instanceof SluiceError
          ? cause
          : new SluiceError('upstream_failed', 'The endpoint did not answer.', { cause });
      })
      .finally(() => clearTimeout(timer));
    await response.body?.cancel();

    const { ok, status } = response;
    if (ok) return { status };
    if (status !== GONE) throw new SluiceError('upstream_failed', `The endpoint answered ${status}.`);
    await endpoints.disable(endpoint, SYSTEM_ACTOR);
    throw new SluiceError('not_found', 'The endpoint answered 410, and is now disabled.');
  }

  const outbox = jobs.queue({
    name: 'webhooks',
    concurrency: CONCURRENCY,
    maxPending: MAX_PENDING,
    retryDelaysMs: RETRY_DELAYS_MS,
    run: deliver,
  });

  function send(endpoint: Endpoint, { tenant, type, data }: WebhookEvent, tx?: Tx): Promise<string> {
    const body = JSON.stringify({
      type,
      timestamp: new Date(store.clock()).toISOString(),
      tenant_id: tenant,
      data,
    });
    return outbox.enqueue({ tenant, payload: { endpointId: endpoint.id, body } }, tx);
  }

  return {
    endpoints,
    async emit(event, tx) {
      for (const endpoint of endpoints.list(event.tenant)) {
        if (wants(endpoint, event.type)) await send(endpoint, event, tx);
      }
    },
    sendTest: (endpoint) => send(endpoint, { tenant: endpoint.tenant_id, type: 'webhook.test', data: {} }),
  };
}
