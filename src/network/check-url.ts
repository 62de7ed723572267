import { isIP } from 'node:net';
import { SluiceError } from '../errors.js';
import { isPublicAddress } from './is-public-address.js';

export function privateAddressError(): SluiceError {
  return new SluiceError(
    'url_refused',
    'The URL leads to a private, loopback or link-local address. The operator can list its host as allowed.',
  );
}

/** An entry is a host, or a host and a port. */
export function isListed({ hostname, port, protocol }: URL, allowedHosts: readonly string[]): boolean {
  const names = [hostname, `${hostname}:${port || (protocol === 'https:' ? 443 : 80)}`];
  return allowedHosts.some((entry) => names.includes(isIP(entry) === 6 ? `[${entry}]` : entry.toLowerCase()));
}

/** Refuses what can be told from the URL alone. A name's addresses are checked when it is connected to. */
export function checkUrl(text: string, allowedHosts: readonly string[], base?: URL): URL {
  const url = URL.canParse(text, base?.href) ? new URL(text, base) : undefined;
  if (!url || !['http:', 'https:'].includes(url.protocol)) {
    throw new SluiceError('url_refused', 'The URL must begin with http:// or https://.');
  }
  if (url.username || url.password)
    throw new SluiceError('url_refused', 'The URL must hold no user or password.');
  if (isListed(url, allowedHosts)) return url;
  const host = url.hostname.replace(/^\[|\]$/g, '');
  if (isIP(host) ? !isPublicAddress(host) : /(^|\.)localhost\.?$/.test(host)) throw privateAddressError();
  return url;
}
