import { expect, it } from 'vitest';
import { compilePolicy } from '../policy/compile-policy.js';
import { boundsSchema, checkBounds } from './bounds.js';

const check =
  (policy, bounds = {}) =>
  () =>
    checkBounds(compilePolicy(policy), compilePolicy({}), boundsSchema.parse(bounds));
const severe = (change) => ({ categories: { 'sexual/minors': change } });

it.each([
  [severe({ enabled: false }), 'enabled'],
  [severe({ tier: 'high' }), 'tier'],
  [severe({ block_threshold: 1 }), 'block_threshold'],
  [severe({ action: 'escalate' }), 'action'],
  [severe({ review_action: 'allow' }), 'review_action'],
  [severe({ sources: ['user'] }), 'sources'],
  [severe({ calibration: { slope: 1, intercept: -5 } }), 'review_threshold'],
  [{ weights: { 'sexual/minors': { classifier: 0.1, other: 9 } } }, 'weights'],
  [{ surfaces: { quiet: severe({ enabled: false }) } }, '(in quiet)'],
  [{ regions: { us: { markets: ['US'], ...severe({ tier: 'borderline' }) } } }, '(in US)'],
  [{ review: { restricted_when: [] } }, 'restricted_when'],
  [{ deadline: { base_ms: 1 } }, 'deadline.base_ms'],
  [{ on_failure: { output: 'allow' } }, 'on_failure.output'],
  [{ categories: { hate: { block_threshold: 1 } } }, "above the platform's highest"],
  [{ categories: { hate: { action: 'allow' } } }, 'hate.action'],
  [{ categories: { hate: { review_threshold: 0 } } }, "below the platform's lowest"],
])('refuses %j', (policy, message) => {
  expect(check(policy)).toThrow(
    expect.objectContaining({ code: 'policy_out_of_bounds', message: expect.stringContaining(message) }),
  );
});

it.each([
  [{ extends: 'minors' }],
  [severe({ block_threshold: 0.05 })],
  [{ categories: { hate: { block_threshold: 0.95 }, harassment: { enabled: false } } }],
  [{ on_failure: { output: 'allow' } }, { output_may_fail_open: true }],
])('allows %j', (policy, bounds) => {
  expect(check(policy, bounds)).not.toThrow();
});
