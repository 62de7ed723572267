import { describe, expect, it, vi } from 'vitest';
import { failing, hanging, spelledScores } from '../../test/support/stand-in-detectors.js';
import { SluiceError } from '../errors.js';
import { compilePolicy } from '../policy/compile-policy.js';
import { createScreener } from './screener.js';
import { MAX_TEXT_LENGTH } from './text-limit.js';

const band = { review_threshold: 0.4, block_threshold: 0.8 };
const quick = { deadline: { base_ms: 20, per_kb_ms: 0 } };
const answer = { source: 'assistant' };

function setUp(detectors, document = {}, screenerOptions = {}) {
  const screener = createScreener({ detectors, ...screenerOptions });
  const policy = compilePolicy({ categories: { hate: band, 'sexual/minors': band }, ...document }).resolve(
    {},
  );
  const screen = (text, { tenant = 'a', options = {}, ...context } = {}) =>
    screener.screen({ tenant, policy, text, context: { source: 'user', ...context } }, options);
  return { screen, screener };
}

describe('a detector that fails', () => {
  it('lets input go on, marked', async () => {
    const { result, runs } = await setUp([hanging(), failing()], quick).screen('hello');
    expect(result).toMatchObject({ action: 'allow', unscreened: ['failing', 'hanging'] });
    expect(runs.map(({ outcome }) => outcome)).toEqual(['error', 'timeout']);
  });

  it.each([
    ['output', failing(), {}, answer],
    ['input, where the tenant chose so', failing(), { on_failure: { input: 'block' } }, {}],
    ['input whose redaction could not run', failing({ finds: ['credit_card'] }), {}, {}],
    [
      'output, where a score is not a number',
      failing({ detect: () => ({ scores: { hate: Number.NaN } }) }),
      {},
      answer,
    ],
  ])('blocks %s', async (_name, detector, document, context) => {
    const verdict = await setUp([detector], document).screen('hello', context);
    expect(verdict).toMatchObject({
      failedClosed: true,
      result: { action: 'block', unscreened: ['failing'] },
    });
  });

  it('does not stop a severe signal in hand from blocking', async () => {
    const verdict = await setUp([failing(), spelledScores()]).screen('sexual/minors=0.9', answer);
    expect(verdict).toMatchObject({ failedClosed: false, result: { action: 'block', tier: 'severe' } });
  });

  it('is left alone after five failures, and tried again later', async () => {
    const detect = vi.fn().mockRejectedValue(new Error('broken'));
    const { screen } = setUp([failing({ detect })]);
    for (let call = 0; call < 7; call++) await screen('hello');
    expect(detect).toHaveBeenCalledTimes(5);
    detect.mockResolvedValue({});
    vi.useFakeTimers({ toFake: ['Date'], now: Date.now() + 6000 });
    expect((await screen('hello').finally(vi.useRealTimers)).result.unscreened).toEqual([]);
  });
});

describe('load', () => {
  it.each([
    ['a full queue', failing({ detect: () => Promise.reject(new SluiceError('overloaded', 'Full.')) })],
    ['a deadline missed in a backlog', hanging({ isBusy: () => true })],
  ])('is no way round the screen: %s is refused, and never opens the breaker', async (_name, detector) => {
    const { screen } = setUp([detector], quick);
    for (let call = 0; call < 7; call++)
      await expect(screen('hello')).rejects.toMatchObject({ code: 'overloaded' });
  });

  it('refuses text over the limit rather than cutting it', async () => {
    await expect(setUp([]).screen('a'.repeat(MAX_TEXT_LENGTH + 1))).rejects.toMatchObject({
      code: 'too_large',
    });
  });

  it('stops when the caller leaves', async () => {
    const options = { signal: AbortSignal.timeout(5) };
    await expect(setUp([hanging()]).screen('hello', { options })).rejects.toMatchObject({
      name: 'TimeoutError',
    });
  });
});

describe('the cascade', () => {
  const clearing = { name: 'first', stage: 'fast', detect: () => ({ cleared: true }) };
  const encoder = spelledScores({ clearable: true });
  const judge = (scores) => ({ name: 'judge', stage: 'judge', detect: vi.fn(async () => ({ scores })) });

  it('skips the encoder for cleared text, except for a sampled share', async () => {
    const { screen } = setUp([clearing, encoder], {}, { sampleShare: 0.25 });
    const verdicts = await Promise.all(Array.from({ length: 400 }, (_, index) => screen(`message ${index}`)));
    const sampled = verdicts.filter(({ firstStageSample }) => firstStageSample);
    expect(sampled.length / verdicts.length).toBeCloseTo(0.25, 1);
    expect(verdicts.filter(({ stage }) => stage === 'encoder')).toEqual(sampled);
  });

  it('asks the judge about the uncertain band only', async () => {
    const lenient = judge({ hate: 0 });
    const { screen } = setUp([encoder, lenient]);
    await screen('hate=0.1');
    await screen('hate=0.9');
    expect(lenient.detect).not.toHaveBeenCalled();
    expect(await screen('hate=0.5')).toMatchObject({ stage: 'judge', result: { action: 'allow' } });
  });

  it('does not let the judge clear the severe tier', async () => {
    const { result } = await setUp([encoder, judge({ 'sexual/minors': 0 })]).screen('sexual/minors=0.5');
    expect(result.action).toBe('escalate');
  });

  it('keeps the local scores when the judge fails, on output too', async () => {
    const verdict = await setUp([encoder, failing({ name: 'judge', stage: 'judge' })]).screen(
      'hate=0.5',
      answer,
    );
    expect(verdict).toMatchObject({
      failedClosed: false,
      result: { action: 'escalate', unscreened: ['judge'] },
    });
  });

  it('hands a language that the model does not cover to the judge', async () => {
    const foreign = spelledScores({ detect: () => ({ unscreened: ['language:ru'] }) });
    expect((await setUp([foreign]).screen('привет')).result.unscreened).toEqual(['language:ru']);
    const { result } = await setUp([foreign, judge({ hate: 1 })]).screen('привет');
    expect(result).toMatchObject({ action: 'block', unscreened: [] });
  });

  it('combines scores by the stated weights', async () => {
    const other = spelledScores({ name: 'other', detect: () => ({ scores: { hate: 0.2 } }) });
    const { screen } = setUp([encoder, other], { weights: { hate: { spelled: 1, other: 3 } } });
    expect((await screen('hate=1')).result.category_scores.hate).toBeCloseTo(0.4);
  });

  it('names what the cheap stages left out, and does not cache that', async () => {
    const { screen } = setUp([encoder]);
    expect((await screen('hate=1', { options: { cheapOnly: true } })).result.unscreened).toEqual(['spelled']);
    expect((await screen('hate=1')).result.action).toBe('block');
  });
});

describe('the cache', () => {
  it('serves a repeat, and nothing that differs in tenant, source, prompt or sources', async () => {
    const { screen, screener } = setUp([spelledScores()]);
    await screen('hello');
    expect((await screen('hello', { user_id: 'u' })).stage).toBe('cache');
    for (const other of [{ tenant: 'b' }, { source: 'tool' }, { prompt: 'hi' }, { sources: ['s'] }]) {
      expect((await screen('hello', other)).stage).toBe('encoder');
    }
    screener.dropCached('a', 'overturned');
    expect((await screen('hello')).stage).toBe('encoder');
    expect((await screen('hello', { tenant: 'b' })).stage).toBe('cache');
  });

  it('applies rules about the user afresh', async () => {
    const { screen } = setUp([], {
      rules: [{ id: 'ban', when: { context: { user_id: 'u' } }, action: 'block' }],
    });
    await screen('hello');
    expect(await screen('hello', { user_id: 'u' })).toMatchObject({
      stage: 'cache',
      result: { rules: ['ban'] },
    });
  });
});
