import { afterAll } from 'vitest';
import { createGuard } from '../../src/library/create-guard.js';

/** A guard with the shipped models for one test file. `spans` gives the findings as `[type, text]`. */
export async function sharedGuard(policy) {
  const guard = await createGuard({
    policy: { deadline: { base_ms: 60_000 }, ...policy },
    config: { inference: { workers: 1 } },
  });
  afterAll(guard.close);
  return {
    ...guard,
    spans: async (text, context) =>
      (await guard.screen(text, context)).findings.map(({ type, start, end }) => [
        type,
        text.slice(start, end),
      ]),
  };
}
