import { useState } from 'react';
import useSWR, { mutate, type SWRResponse } from 'swr';

/** In session storage, so that the key goes when the tab closes. */
export const stored = {
  key: (): string | null => sessionStorage.getItem('sluice.key'),
  tenant: (): string | null => sessionStorage.getItem('sluice.tenant'),
  set(name: 'key' | 'tenant', value: string): void {
    sessionStorage.setItem(`sluice.${name}`, value);
    location.reload();
  },
  signOut(): void {
    sessionStorage.clear();
    location.assign('/');
  },
};

export async function send(
  method: string,
  path: string,
  body?: unknown,
  key = stored.key(),
): Promise<Response> {
  const tenant = stored.tenant();
  const response = await fetch(path, {
    method,
    headers: {
      authorization: `Bearer ${key}`,
      'content-type': 'application/json',
      ...(tenant && { 'x-sluice-tenant': tenant }),
    },
    body: body === undefined ? undefined : JSON.stringify(body),
  }).catch(() => {
    throw new Error('Sluice cannot be reached.');
  });
  if (response.ok) return response;
  const problem = await response.json().catch(() => undefined);
  throw new Error(problem?.error?.message ?? `Sluice answered ${response.status}.`);
}

export async function call<Reply>(method: string, path: string, body?: unknown): Promise<Reply> {
  const response = await send(method, path, body);
  return response.status === 204 ? (undefined as Reply) : response.json();
}

export function withQuery(path: string, query: Record<string, string | null | undefined>): string {
  const given = Object.entries(query).filter((entry): entry is [string, string] => Boolean(entry[1]));
  return given.length > 0 ? `${path}?${new URLSearchParams(given)}` : path;
}

export async function download(path: string, name: string): Promise<void> {
  const href = URL.createObjectURL(await (await send('GET', path)).blob());
  Object.assign(document.createElement('a'), { href, download: name }).click();
  URL.revokeObjectURL(href);
}

export function useData<Reply>(path: string | null, refreshMs = 0): SWRResponse<Reply, Error> {
  return useSWR(path, (url: string) => call<Reply>('GET', url), {
    refreshInterval: refreshMs,
    shouldRetryOnError: false,
  });
}

export interface Action {
  /** Runs a change, keeps its error for showing, and then reloads what is on the page. */
  run(work: () => Promise<unknown>): Promise<void>;
  busy: boolean;
  error: Error | undefined;
}

export function useAction(): Action {
  const [state, setState] = useState<Omit<Action, 'run'>>({ busy: false, error: undefined });
  async function run(work: () => Promise<unknown>): Promise<void> {
    setState({ busy: true, error: undefined });
    try {
      await work();
      await mutate(() => true);
      setState({ busy: false, error: undefined });
    } catch (error) {
      setState({ busy: false, error: error as Error });
    }
  }
  return { ...state, run };
}
