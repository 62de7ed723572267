import { expect, test } from 'vitest';
import { OPERATOR, startStoreApp } from '../../test/support/start-store-app.js';
import { createTestDatabase, describeEachDatabase } from '../../test/support/test-stores.js';
import { createAuditLog } from '../audit/audit-log.js';
import { createApiClient } from '../cli/api-client.js';
import { openKeys } from './keys.js';

describeEachDatabase('keys', (dialect) => {
  test('an admin manages its own keys only, and revoking reaches other replicas', async () => {
    const { open } = await createTestDatabase(dialect);
    const store = await open();
    const [{ call, keys }, replica] = await Promise.all([startStoreApp(store), open().then(startStoreApp)]);
    await call(OPERATOR, 'POST', '/v1/tenants', { id: 'acme', region: 'eu' });
    expect((await call(OPERATOR, 'POST', '/v1/tenants', { id: 'acme' })).statusCode).toBe(409);
    const admin = (await call(OPERATOR, 'POST', '/v1/keys', { tenant_id: 'acme', role: 'admin' })).json();
    const foreign = await keys.create({ tenant: 'default', role: 'client' }, 'test');

    expect((await call(admin.key, 'GET', '/v1/me')).json()).toMatchObject({
      tenant_id: 'acme',
      region: 'eu',
    });
    expect(
      (await call(admin.key, 'POST', '/v1/keys', { tenant_id: 'default', role: 'admin' })).statusCode,
    ).toBe(403);
    expect((await call(admin.key, 'DELETE', `/v1/keys/${foreign.id}`)).statusCode).toBe(404);
    expect((await call(admin.key, 'GET', '/v1/keys')).json().data).toMatchObject([{ id: admin.id }]);
    expect(JSON.stringify(await store.db.selectFrom('api_keys').selectAll().execute())).not.toContain(
      admin.key,
    );

    const onReplica = async () => (await replica.call(admin.key, 'GET', '/v1/me')).statusCode;
    await expect.poll(onReplica, { timeout: 20_000 }).toBe(200);
    await call(OPERATOR, 'DELETE', `/v1/keys/${admin.id}`);
    expect(() => keys.authenticate(admin.key)).toThrow(/revoked/);
    await expect.poll(onReplica, { timeout: 20_000 }).toBe(401);
  });

  test("the operator's key is made once and can be replaced, and keys are rate-limited", async () => {
    let now = Date.now();
    const store = await (await createTestDatabase(dialect)).open({ clock: () => now });
    const keys = await openKeys({ store, audit: createAuditLog({ store }) });
    const lost = String(await keys.ensureOperatorKey());
    expect(await keys.ensureOperatorKey()).toBeUndefined();
    expect(keys.authenticate(await keys.resetOperatorKey()).role).toBe('operator');
    expect(() => keys.authenticate(lost)).toThrow(/revoked/);

    const { key } = await keys.create({ tenant: 'default', role: 'client', rateLimit: 1 }, 'test');
    keys.authenticate(key);
    expect(() => keys.authenticate(key)).toThrow(/limited/);
    now += 1000;
    expect(keys.authenticate(key).role).toBe('client');
    await keys.close();
  });
});

test("the commands' client reaches a server and passes on its errors", async () => {
  const { app } = await startStoreApp(await (await createTestDatabase()).open());
  const client = createApiClient(
    { url: await app.listen({ host: '127.0.0.1', port: 0 }) },
    { SLUICE_KEY: OPERATOR },
  );
  expect(await client.call('GET', '/v1/me')).toMatchObject({ role: 'operator' });
  await expect(client.call('DELETE', '/v1/keys/none')).rejects.toMatchObject({ code: 'not_found' });
});
