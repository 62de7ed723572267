import { hash } from 'node:crypto';
import { bulkhead } from 'cockatiel';
import { LRUCache } from 'lru-cache';
import { type Clock, HOUR } from '../../clock.js';
import { SluiceError } from '../../errors.js';
import type { Scores } from '../categories.js';
import { createCallBudget } from './call-budget.js';
import { type Exchange, type Format, malformedAnswer, type Question } from './formats/format.js';
import type { JudgeSettings } from './judge-settings.js';

const CACHED_ANSWERS = 10_000;

export interface JudgeClientOptions {
  settings: JudgeSettings;
  /** Sent as a bearer token. */
  key?: string | undefined;
  fetch?: typeof fetch;
  clock?: Clock;
}

/** Puts the questions about one text or one set of pictures, and joins the answers. */
export type AskJudge = (tenant: string, questions: Question[], signal: AbortSignal) => Promise<Scores>;

/** A category is cleared only where every question cleared it. Otherwise its highest score stands. */
function joinAnswers(answers: Scores[]): Scores {
  const joined: Scores = {};
  for (const name of new Set(answers.flatMap(Object.keys))) {
    const highest = answers.reduce((score, answer) => Math.max(score, answer[name] ?? 0), 0);
    if (highest > 0 || answers.every((answer) => name in answer)) joined[name] = highest;
  }
  return joined;
}

export function createJudgeClient(format: Format, options: JudgeClientOptions): AskJudge {
  const { settings, key, fetch = globalThis.fetch, clock = Date.now } = options;
  const base = settings.url.replace(/\/?$/, '/');
  const headers = { 'content-type': 'application/json', ...(key ? { authorization: `Bearer ${key}` } : {}) };
  const cache = new LRUCache<string, Scores>({ max: CACHED_ANSWERS, ttl: HOUR });
  const spend = createCallBudget(settings, clock);
  // The budget bounds the queue.
  const inFlight = bulkhead(settings.concurrency, Number.POSITIVE_INFINITY);

  async function call({ path, body, read }: Exchange, signal: AbortSignal): Promise<Scores> {
    const request = {
      method: 'POST',
      headers,
      body: JSON.stringify(body),
      redirect: 'error',
      signal,
    } as const;
    const response = await fetch(new URL(path, base), request);
    if (!response.ok) {
      await response.body?.cancel();
      throw new SluiceError('upstream_failed', `The judge answered with status ${response.status}.`);
    }
    return read(await response.json().catch(() => Promise.reject(malformedAnswer())));
  }

  async function answer(cacheKey: string, exchanges: Exchange[], signal: AbortSignal): Promise<Scores> {
    const parts = await Promise.all(
      exchanges.map((exchange) => inFlight.execute(() => call(exchange, signal), signal)),
    );
    const scores: Scores = Object.assign({}, ...parts);
    cache.set(cacheKey, scores);
    return scores;
  }

  return async (tenant, questions, caller) => {
    // A question holds the policy's version and clauses, so no ruling outlives the policy that it applied.
    const byKey = new Map(
      questions.map((question) => [hash('sha256', JSON.stringify([tenant, question])), question]),
    );
    const plans = Array.from(byKey, ([cacheKey, question]) => {
      const cached = cache.get(cacheKey);
      return { cacheKey, cached, exchanges: cached ? [] : format.exchangesFor(question) };
    });
    spend(
      tenant,
      plans.reduce((calls, { exchanges }) => calls + exchanges.length, 0),
    );

    const finished = new AbortController();
    const signal = AbortSignal.any([caller, finished.signal]);
    try {
      return joinAnswers(
        await Promise.all(plans.map((plan) => plan.cached ?? answer(plan.cacheKey, plan.exchanges, signal))),
      );
    } finally {
      // After one call has failed, the others are of no use.
      finished.abort();
    }
  };
}
