import { lookup } from 'node:dns';
import type { LookupFunction } from 'node:net';
import { privateAddressError } from './check-url.js';
import { isPublicAddress } from './is-public-address.js';

/** Checks the very addresses that the socket will use, so a name cannot change its answer in between. */
export const publicLookup: LookupFunction = (hostname, options, callback) => {
  lookup(hostname, { ...options, all: true }, (error, addresses) => {
    const first = addresses?.[0];
    if (error || !first) return callback(error, []);
    if (!addresses.every(({ address }) => isPublicAddress(address)))
      return callback(privateAddressError(), []);
    return options.all ? callback(null, addresses) : callback(null, first.address, first.family);
  });
};
