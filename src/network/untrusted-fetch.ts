import type { Dispatcher, Response } from 'undici';
import { SluiceError } from '../errors.js';
import { checkUrl, isListed } from './check-url.js';
import { publicLookup } from './public-lookup.js';

const MAX_REDIRECTS = 5;
const REDIRECTS = [301, 302, 303, 307, 308];

export interface UntrustedRequest {
  method?: 'GET' | 'POST';
  headers?: Record<string, string>;
  body?: string;
  signal?: AbortSignal;
}

/** Throws `url_refused`. Only a GET follows redirects. The caller limits the time and the body's size. */
export type UntrustedFetch = (url: string, request?: UntrustedRequest) => Promise<Response>;

/** A fetch for URLs that tenants or their users chose. It reaches public addresses and `allowedHosts` only. */
export function createUntrustedFetch({
  allowedHosts = [],
}: {
  allowedHosts?: readonly string[];
} = {}): UntrustedFetch {
  let publicOnly: Dispatcher | undefined;

  async function send(url: URL, request: UntrustedRequest): Promise<Response> {
    const { Agent, fetch } = await import('undici');
    publicOnly ??= new Agent({ connect: { lookup: publicLookup } });
    const dispatcher = isListed(url, allowedHosts) ? undefined : publicOnly;
    try {
      return await fetch(url, { ...request, dispatcher, redirect: 'manual' });
    } catch (error) {
      throw error instanceof Error && error.cause instanceof SluiceError ? error.cause : error;
    }
  }

  return async function untrustedFetch(address, request = {}) {
    let url = checkUrl(address, allowedHosts);
    for (let redirects = 0; redirects <= MAX_REDIRECTS; redirects++) {
      const response = await send(url, request);
      const location = response.headers.get('location');
      if (request.method === 'POST' || !location || !REDIRECTS.includes(response.status)) return response;
      await response.body?.cancel();
      url = checkUrl(location, allowedHosts, url);
    }
    throw new SluiceError('url_refused', `The URL redirects more than ${MAX_REDIRECTS} times.`);
  };
}
