import { parse } from 'csv-parse/sync';
import { expect, test } from 'vitest';
import { sampleDecision } from '../../test/support/sample-decision.js';
import { OPERATOR, startStoreApp } from '../../test/support/start-store-app.js';
import { createTestDatabase, describeEachDatabase } from '../../test/support/test-stores.js';

describeEachDatabase('audit routes', (dialect) => {
  test('search, page and export, with restricted decisions for specialists only', async () => {
    const { call, audit, keys } = await startStoreApp(await (await createTestDatabase(dialect)).open());
    const { key: specialist } = await keys.create({ tenant: 'default', role: 'specialist' }, 'test');
    const first = await audit.record(sampleDecision({ context: { source: 'user', user_id: 'lea' } }));
    const blocked = await audit.record(sampleDecision({ result: { action: 'block', reason: '=1+1' } }));
    const restricted = await audit.record({ ...sampleDecision(), restricted: true });
    const foreign = await audit.record(sampleDecision({ tenant: 'other' }));

    async function search(query: string, key = OPERATOR) {
      return (await call(key, 'GET', `/v1/decisions?${query}`))
        .json()
        .data.map(({ id }: { id: string }) => id);
    }
    expect(await search('')).toEqual([blocked, first]);
    expect(await search('', specialist)).toEqual([restricted, blocked, first]);
    expect(await search('action=block&language=en&from=2020-01-01')).toEqual([blocked]);
    expect(await search('user_id=lea')).toEqual([first]);
    expect(await search('to=2020-01-01')).toEqual([]);
    const { next_cursor } = (await call(OPERATOR, 'GET', '/v1/decisions?limit=1')).json();
    expect(await search(`cursor=${next_cursor}`)).toEqual([first]);
    expect((await call(OPERATOR, 'GET', `/v1/decisions/${foreign}`)).statusCode).toBe(404);

    const csv = (await call(OPERATOR, 'GET', '/v1/decisions/export?format=csv')).body;
    expect(parse(csv, { columns: true, bom: true })).toMatchObject([
      { id: blocked, reason: "'=1+1" },
      { id: first },
    ]);
    expect((await call(OPERATOR, 'GET', '/v1/audit/events/export')).body).toContain('record.exported');
    expect((await call(OPERATOR, 'GET', '/v1/audit/verify')).json()).toMatchObject({
      ok: true,
      decisions: 3,
    });
    expect((await call(OPERATOR, 'GET', '/openapi.json')).json().paths).toHaveProperty(['/v1/decisions']);
  });
});
