import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { text } from 'node:stream/consumers';
import { Webhook } from 'standardwebhooks';
import { expect, onTestFinished, test } from 'vitest';
import { OPERATOR, startStoreApp } from '../../test/support/start-store-app.js';
import { createTestDatabase, describeEachDatabase } from '../../test/support/test-stores.js';

const patiently = { timeout: 30_000 };

describeEachDatabase('webhooks', (dialect) => {
  test('are signed, retried under one id, and disabled by a 410', async () => {
    const statuses = [500, 200, 410];
    const received: { body: string; headers: Record<string, string> }[] = [];
    const server = createServer(async (request, response) => {
      received.push({ body: await text(request), headers: request.headers as Record<string, string> });
      response.writeHead(statuses.shift() ?? 200).end();
    }).listen(0, '127.0.0.1');
    await once(server, 'listening');
    onTestFinished(() => void server.close());
    const { port } = server.address() as AddressInfo;

    let ahead = 0;
    const store = await (await createTestDatabase(dialect)).open({ clock: () => Date.now() + ahead });
    const { call, webhooks } = await startStoreApp(store, [`127.0.0.1:${port}`]);
    expect(
      (await call(OPERATOR, 'POST', '/v1/webhooks', { url: `http://localhost:${port}` })).json().error.code,
    ).toBe('url_refused');
    const { id, secret } = (
      await call(OPERATOR, 'POST', '/v1/webhooks', { url: `http://127.0.0.1:${port}`, events: ['review.*'] })
    ).json();
    await webhooks.emit({ tenant: 'other', type: 'review.decided', data: {} });
    await webhooks.emit({ tenant: 'default', type: 'appeal.decided', data: {} });
    await webhooks.emit({ tenant: 'default', type: 'review.decided', data: { id: 'r1' } });
    await expect
      .poll(() => store.db.selectFrom('jobs').select('error').execute(), patiently)
      .toEqual([{ error: expect.stringContaining('500') }]);
    ahead = 5000;
    await expect.poll(() => received.length, patiently).toBe(2);
    for (const { body, headers } of received) {
      expect(new Webhook(secret).verify(body, headers)).toMatchObject({
        type: 'review.decided',
        data: { id: 'r1' },
      });
      expect(headers['webhook-id']).toBe(received[0]?.headers['webhook-id']);
    }

    const { job_id } = (await call(OPERATOR, 'POST', `/v1/webhooks/${id}/test`)).json();
    await expect
      .poll(async () => (await call(OPERATOR, 'GET', `/v1/jobs/${job_id}`)).json().status, patiently)
      .toBe('failed');
    const listed = await call(OPERATOR, 'GET', '/v1/webhooks');
    expect(listed.json().data).toMatchObject([{ disabled_at: expect.any(String) }]);
    expect(listed.body).not.toContain(secret);
  });
});
