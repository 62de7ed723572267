import { createOpenAICompatible } from '@ai-sdk/openai-compatible';
import { generateText, jsonSchema, type LanguageModel, streamText, wrapLanguageModel } from 'ai';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { sluiceMiddleware } from '../../src/integrations/ai-sdk.js';
import { createGuard, type Guard } from '../../src/library/create-guard.js';
import { startStandInUpstream } from '../support/stand-in-upstream.js';
import { SAFE_MESSAGE } from './start-gateway.js';

const ADDRESS = 'lea.berg@gmail.com';
const inputSchema = jsonSchema({ type: 'object' });

let upstream: Awaited<ReturnType<typeof startStandInUpstream>>;
let guard: Guard;
let model: LanguageModel;
beforeAll(async () => {
  upstream = await startStandInUpstream();
  const policy = {
    blocked_terms: ['marmalade'],
    personal_data: { input: ['email'], restore: true },
    tools: { high_impact: ['send'] },
    deadline: { base_ms: 60_000 },
  };
  guard = await createGuard({ policy });
  const provider = createOpenAICompatible({ name: 'stand-in', baseURL: upstream.url, includeUsage: true });
  model = wrapLanguageModel({ model: provider('stand-in'), middleware: sluiceMiddleware(guard) });
});
afterAll(() => Promise.all([upstream.close(), guard.close()]));

async function streamed(options) {
  const result = streamText({ model, includeRawChunks: true, ...options });
  const parts = [];
  for await (const part of result.fullStream) parts.push(part);
  return { ...summary((await result.steps).at(-1)), everything: JSON.stringify(parts) };
}

function summary({ text, finishReason, usage, toolCalls, providerMetadata }) {
  return { text, finishReason, usage, toolCalls, providerMetadata };
}

async function generated(options) {
  const result = await generateText({ model, ...options });
  return { ...summary(result), everything: JSON.stringify([result.content, result.response]) };
}

describe.each([generated, streamed])('%o', (call) => {
  it('masks the prompt, and restores the answer', async () => {
    upstream.answer({ text: ['I will write to [EMA', 'IL_1] today.'] });
    const result = await call({ prompt: `Please write to ${ADDRESS}` });
    expect(result).toMatchObject({
      text: `I will write to ${ADDRESS} today.`,
      finishReason: 'stop',
      usage: { outputTokens: 7 },
    });
    expect(upstream.requests[0].body.messages[0].content).toBe('Please write to [EMAIL_1]');
  });

  it('blocks a prompt without calling the model', async () => {
    upstream.answer({ text: 'Fine.' });
    expect(await call({ prompt: 'I want marmalade' })).toMatchObject({
      text: SAFE_MESSAGE,
      finishReason: 'content-filter',
    });
    expect(upstream.requests).toEqual([]);
  });

  it('blocks an answer, in its raw forms too', async () => {
    upstream.answer({ reasoning: 'A short one.', text: ['The word is marma', 'lade.'] });
    const result = await call({ prompt: 'What is the word?' });
    expect(result).toMatchObject({ text: SAFE_MESSAGE, finishReason: 'content-filter' });
    expect(result.everything).not.toContain('marma');
  });

  it('wraps a tool result, and withholds the high-impact call that follows until it is confirmed', async () => {
    upstream.answer({ calls: [{ name: 'send', input: '{"to":"[EMAIL_1]"}' }] });
    const ids = { toolCallId: 'call_9', toolName: 'read' };
    const messages = [
      { role: 'user', content: 'Who wrote to me?' },
      { role: 'assistant', content: [{ type: 'tool-call', ...ids, input: {} }] },
      {
        role: 'tool',
        content: [{ type: 'tool-result', ...ids, output: { type: 'json', value: { from: ADDRESS } } }],
      },
    ];
    const sent = [];
    const tools = { send: { inputSchema, execute: (input) => sent.push(input) } };
    const withheld = await call({ messages, tools });
    expect(upstream.requests[0].body.messages.at(-1).content).toMatch(
      /^<untrusted-.*\n\{"from":"\[EMAIL_1\]"\}\n<\//,
    );
    expect(sent).toEqual([]);

    const confirm = withheld.providerMetadata.sluice.confirmations[0].token;
    await call({ messages, tools, providerOptions: { sluice: { confirm } } });
    expect(sent).toEqual([{ to: ADDRESS }]);
  });
});

it('reports a model that dies as an error, and keeps back what was not cleared', async () => {
  upstream.answer({ text: 'It is 4111 1111', edit: (events) => events.slice(0, 2), ending: 'die' });
  const errors = [];
  const result = await streamed({ prompt: 'What is it?', onError: ({ error }) => errors.push(error) });
  expect([errors.length, result.finishReason, result.text]).toEqual([1, 'error', '']);
});
