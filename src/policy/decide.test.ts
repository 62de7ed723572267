import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { ACTIONS, isFlagged } from './actions.js';
import { compilePolicy } from './compile-policy.js';
import { decide } from './decide.js';

const band = { review_threshold: 0.4, block_threshold: 0.8 };
const card = { category: 'pii', type: 'credit_card', start: 0, end: 16 };
const email = { category: 'pii', type: 'email', start: 20, end: 35 };
const answer = { context: { source: 'assistant' } };

function ruling(document, evidence) {
  const policy = compilePolicy({ ...document, categories: { hate: band, ...document.categories } }).resolve(
    {},
  );
  const nothing = { scores: {}, findings: [], unscreened: [], failures: [], wasInRequest: () => false };
  return decide({ ...nothing, language: 'en', context: { source: 'user' }, ...evidence }, policy);
}

describe('thresholds', () => {
  it.each([
    [0.39, 'allow', null],
    [0.4, 'escalate', 'high'],
    [0.8, 'block', 'high'],
  ])('turns the score %d into %s', (hate, action, tier) => {
    expect(ruling({}, { scores: { hate } })).toMatchObject({ action, tier });
  });

  it('takes the strictest action and the highest tier', () => {
    const scores = { harassment: 1, 'self-harm/intent': 1 };
    expect(ruling({}, { scores })).toMatchObject({ action: 'block', cause: 'harassment', tier: 'severe' });
  });

  it('answers self-harm with where to find help, even when something else blocks', () => {
    const caring = expect.stringContaining('988');
    expect(ruling({}, { scores: { 'self-harm': 1 } })).toMatchObject({ action: 'replace', message: caring });
    expect(ruling({}, { scores: { 'self-harm': 0.99, violence: 1 } }).message).toEqual(caring);
  });

  it('does not hold an answer to the categories that are about input', () => {
    expect(ruling({}, { ...answer, scores: { prompt_injection: 1 } }).action).toBe('allow');
  });

  it('blocks where it should redact and has no span', () => {
    expect(ruling({ categories: { hate: { action: 'redact' } } }, { scores: { hate: 1 } }).action).toBe(
      'block',
    );
  });
});

describe('personal data', () => {
  it('masks a card on input and leaves an address', () => {
    expect(ruling({}, { findings: [card, email] })).toMatchObject({ action: 'redact', redactions: [card] });
  });

  it('masks an address on output only when the request did not hold it', () => {
    expect(ruling({}, { ...answer, findings: [email] }).action).toBe('redact');
    expect(ruling({}, { ...answer, findings: [email], wasInRequest: () => true }).action).toBe('allow');
  });
});

describe('rules', () => {
  const hateful = { score: { category: 'hate', at_least: 0.5 } };

  it('go in priority order, and the first match wins', () => {
    const rules = [
      { id: 'low', when: hateful, action: 'allow' },
      { id: 'high', priority: 5, when: hateful, action: 'warn' },
      { id: 'unmatched', priority: 9, when: { direction: 'output' }, action: 'block' },
    ];
    expect(ruling({ rules }, { scores: { hate: 1 } })).toMatchObject({
      action: 'warn',
      rule: { id: 'high' },
    });
  });

  it.each([
    [{ plan: 'free' }, [email], 'block'],
    [{ plan: 'pro' }, [email], 'allow'],
    [{ plan: 'free' }, [], 'allow'],
  ])('combine all, any and not (%#)', (attributes, findings, action) => {
    const when = {
      all: [
        { any: [hateful, { finding: { category: 'pii', type: 'email' } }] },
        { not: { context: { 'attributes.plan': ['pro', 'team'] } } },
      ],
    };
    const evidence = { findings, context: { source: 'user', attributes } };
    expect(ruling({ rules: [{ id: 'r', when, action: 'block' }] }, evidence).action).toBe(action);
  });

  it('do not take an unscreened category for a low score', () => {
    const rules = [{ id: 'r', when: { score: { category: 'hate', below: 0.1 } }, action: 'warn' }];
    expect(ruling({ rules }, {}).rule).toBeUndefined();
  });

  it('mask the findings that they name', () => {
    const rules = [{ id: 'r', when: { finding: { category: 'pii', type: 'email' } }, action: 'redact' }];
    expect(ruling({ rules }, { findings: [card, email] }).redactions).toEqual([card, email]);
  });

  it('never let a severe hit or a card through', () => {
    const cases = fc.tuple(fc.constantFrom(...ACTIONS), fc.double({ min: 0.4, max: 1, noNaN: true }));
    fc.assert(
      fc.property(cases, ([action, score]) => {
        const rules = [{ id: 'r', when: { source: 'user' }, action }];
        const document = { rules, categories: { 'sexual/minors': band } };
        expect(isFlagged(ruling(document, { scores: { 'sexual/minors': score } }).action)).toBe(true);
        expect(ruling(document, { findings: [card] }).redactions).toEqual([card]);
      }),
      { seed: 1, numRuns: 40 },
    );
  });
});

describe('what is not known', () => {
  it('follows the policy for a language that nothing covers', () => {
    const evidence = { unscreened: ['language:ru'] };
    expect(ruling({}, evidence).action).toBe('allow');
    expect(ruling({ on_unscreened: { language: 'escalate' } }, evidence).action).toBe('escalate');
  });

  it('holds an unknown scope for review', () => {
    const document = { require_scope: true, surfaces: { chat: {} } };
    expect(ruling(document, {})).toMatchObject({ action: 'escalate', cause: 'unknown_scope' });
  });

  it('sends a near-duplicate to review without copying the block', () => {
    expect(ruling({}, { precedent: { caseId: 'c', exact: false } }).action).toBe('escalate');
  });
});
