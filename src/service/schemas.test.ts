import { expect, it } from 'vitest';
import { z } from 'zod';
import { loadPolicy } from '../policy/load-policy.js';
import { policyDocumentSchema } from '../policy/policy-schema.js';
import { serviceSettingsSchema } from './settings.js';

// `npm run schemas` writes these files again.
it.each([
  ['policy', policyDocumentSchema],
  ['config', serviceSettingsSchema],
])('publishes the JSON Schema of the %s', async (name, schema) => {
  const published = `${JSON.stringify(z.toJSONSchema(schema, { io: 'input', reused: 'ref' }), null, 2)}\n`;
  await expect(published).toMatchFileSnapshot(`../../schemas/${name}.schema.json`);
});

it('ships example overlays that resolve', async () => {
  const policy = await loadPolicy('deploy/policies/regions.yaml');
  expect(['FR', 'US', 'IN'].flatMap((market) => policy.resolve({ market }).scope.regions)).toEqual([
    'eu',
    'us',
    'india',
  ]);
});
