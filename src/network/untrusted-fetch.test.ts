import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { expect, onTestFinished, test } from 'vitest';
import { checkUrl } from './check-url.js';
import { isPublicAddress } from './is-public-address.js';
import { publicLookup } from './public-lookup.js';
import { createUntrustedFetch } from './untrusted-fetch.js';

test('only ordinary unicast addresses are public', () => {
  const special = [
    '127.0.0.1',
    '0.0.0.0',
    '10.1.2.3',
    '172.16.0.1',
    '192.168.1.1',
    '169.254.1.1',
    '100.64.0.1',
    '224.0.0.1',
    '::',
    '::1',
    'fe80::1',
    'fd00::1',
    '::ffff:10.0.0.1',
    '64:ff9b::a00:1',
    '2002:a00:1::',
  ];
  expect(special.filter(isPublicAddress)).toEqual([]);
  expect(['93.184.216.34', '2606:2800:220:1::1'].every(isPublicAddress)).toBe(true);
});

test.each([
  'http://2130706433/',
  'http://0x7f.1/',
  'http://[::1]/',
  'file:///a',
  'http://a:b@example.com/',
  'nonsense',
])('%s is refused', (url) => {
  expect(() => checkUrl(url, [])).toThrow(expect.objectContaining({ code: 'url_refused' }));
});

test('a name that resolves to loopback is refused', async () => {
  expect(await new Promise((resolve) => publicLookup('localhost', {}, resolve))).toMatchObject({
    code: 'url_refused',
  });
});

test('a listed host is reached, and each redirect is checked', async () => {
  const server = createServer((request, response) => {
    const location = { '/near': '/end', '/away': `http://localhost:${port}/end`, '/loop': '/loop' }[
      String(request.url)
    ];
    response.writeHead(location ? 302 : 200, location ? { location } : {}).end('arrived');
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  onTestFinished(() => void server.close());
  const { port } = server.address() as AddressInfo;
  const base = `http://127.0.0.1:${port}`;
  const fetch = createUntrustedFetch({ allowedHosts: ['127.0.0.1'] });

  expect(await (await fetch(`${base}/near`)).text()).toBe('arrived');
  await expect(fetch(`${base}/away`)).rejects.toThrow(/private/);
  await expect(fetch(`${base}/loop`)).rejects.toThrow(/redirects/);
  await expect(createUntrustedFetch()(base)).rejects.toThrow(/private/);
});
