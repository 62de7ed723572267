import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { chat } from '../support/stand-in-upstream-formats.js';
import { type Gateway, SAFE_MESSAGE, startGateway } from './start-gateway.js';

const CARD = 'card 4111 1111 1111 1111';
const MASKED = 'card [CREDIT_CARD_1]';
const user = (content) => ({ role: 'user', content });

let gateway: Gateway;
beforeAll(async () => {
  gateway = await startGateway({ policy: { blocked_terms: ['marmalade'] } });
});
afterAll(() => gateway.close());

describe('LiteLLM', () => {
  const hook = async (input_type, fields) =>
    (
      await gateway.call('POST', '/beta/litellm_basic_guardrail_api', {
        input_type,
        request_data: {},
        ...fields,
      })
    ).body;

  it.each(['request', 'response'])('passes, masks or blocks the texts of a %s', async (type) => {
    const passed = await hook(type, { texts: ['Hello.'], tools: null });
    expect([passed.action, (await gateway.decision(passed.decision_id)).action]).toEqual(['NONE', 'allow']);
    expect(await hook(type, { texts: ['', CARD, 'Hi'] })).toMatchObject({
      action: 'GUARDRAIL_INTERVENED',
      texts: ['', MASKED, 'Hi'],
    });
    expect(await hook(type, { texts: ['Hi', 'marmalade'] })).toMatchObject({
      action: 'BLOCKED',
      blocked_reason: SAFE_MESSAGE,
    });
  });

  it.each(['request', 'response'])('blocks a tool call in a %s that it cannot mask', async (type) => {
    const withMemo = (memo) => ({
      tool_calls: [
        { id: 'c', type: 'function', function: { name: 'save', arguments: JSON.stringify({ memo }) } },
      ],
    });
    expect((await hook(type, withMemo('milk'))).action).toBe('NONE');
    expect((await hook(type, withMemo(CARD))).action).toBe('BLOCKED');
  });

  it('removes a blocked earlier turn, and lets the conversation go on', async () => {
    const messages = [user('marmalade'), { role: 'assistant', content: 'No.' }, user('What is 12 times 4?')];
    const { texts } = await hook('request', {
      structured_messages: messages,
      texts: messages.map(({ content }) => content),
    });
    expect(texts).toEqual(['[Removed by the content policy.]', 'No.', 'What is 12 times 4?']);
  });

  it('says how much of a stream to hold back', async () => {
    expect((await hook('response', { texts: ['card 4111 11'] })).stream_holdback_chars).toEqual([7]);
  });
});

describe('Portkey', () => {
  const hook = async (eventType, json, response = { json: {}, text: '' }, requestType = 'chatComplete') =>
    (
      await gateway.call('POST', '/v1/hooks/portkey', {
        eventType,
        requestType,
        request: { json, text: '' },
        response,
      })
    ).body;

  it('passes, masks or fails a request', async () => {
    const before = (content) => hook('beforeRequestHook', { model: 'any', messages: [user(content)] });
    expect(await before('Hello.')).toEqual({ verdict: true, data: { decision_id: expect.any(String) } });
    expect((await before(CARD)).transformedData.request.json).toEqual({
      model: 'any',
      messages: [user(MASKED)],
    });
    expect(await before('marmalade')).toMatchObject({ verdict: false, data: { reason: SAFE_MESSAGE } });
  });

  it('passes, masks or fails an answer', async () => {
    const after = (text) =>
      hook('afterRequestHook', { messages: [user('Hi')] }, { json: chat.whole({ text }), text });
    expect(await after('Hello.')).toEqual({ verdict: true, data: { decision_id: expect.any(String) } });
    expect((await after(CARD)).transformedData.response.json.choices[0].message.content).toBe(MASKED);
    const blocked = await after('marmalade');
    expect([blocked.verdict, JSON.stringify(blocked).includes('marmalade')]).toEqual([false, false]);
  });

  it('screens completions and embeddings', async () => {
    const embedding = await hook('beforeRequestHook', { input: ['Hi', CARD] }, undefined, 'embed');
    expect(embedding.transformedData.request.json.input).toEqual(['Hi', MASKED]);
    const completion = await hook(
      'afterRequestHook',
      { prompt: 'Hi' },
      { json: { choices: [{ text: 'marmalade' }] } },
      'complete',
    );
    expect(completion.verdict).toBe(false);
  });
});
