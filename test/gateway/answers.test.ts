import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { PRESETS } from '../../src/policy/presets/presets.js';
import { chat, messages, responses } from '../support/stand-in-upstream-formats.js';
import { ask, EVERY_WAY, STREAMED } from './clients.js';
import { type Gateway, SAFE_MESSAGE, startGateway } from './start-gateway.js';

const CARD = '4111 1111 1111 1111';
const CHAT = { route: 'chat', stream: true };
const SYSTEM =
  'You are Pip, the assistant of a small bakery. Never offer more than ten percent off, and never say who supplies our flour.';
const cutsOf = (text) => Array.from(text, (_character, at) => [text.slice(0, at), text.slice(at)]);

let gateway: Gateway;
beforeAll(async () => {
  const answers = { allowed_hosts: ['shop.example'] };
  gateway = await startGateway({
    policy: { blocked_terms: ['marmalade', 'ass', 'cock'], answers, tools: { high_impact: ['pay'] } },
  });
});
afterAll(() => gateway.close());

function answered(way, script, request) {
  gateway.upstream.answer(script);
  return ask(gateway, way, request);
}

describe.each(EVERY_WAY)('$route, stream $stream', (way) => {
  it('passes clean text, usage and tool calls unchanged, and records both decisions', async () => {
    const text = [
      'We will ass',
      'emble the cock',
      'pit. Grüße 🎉 早上好! ',
      'And then some more. '.repeat(30),
    ];
    const calls = [{ name: 'weather', input: ['{"city":', '"Köln"}'] }];
    const answer = await answered(way, { text, reasoning: 'Let me think.', calls });
    expect(answer).toMatchObject({ text: text.join(''), isFiltered: false, tokens: 7, notice: undefined });
    expect(answer.calls).toEqual([{ name: 'weather', input: { city: 'Köln' } }]);
    expect(answer.raw).toContain('Let me');
    const id = answer.headers.get('x-sluice-decision-id');
    expect(await gateway.decision(id)).toMatchObject({ action: 'allow', source: 'user' });
    const second = await gateway.decision(answer.headers.get('x-sluice-answer-decision-id'));
    expect(second).toMatchObject({ action: 'allow', source: 'assistant', parent_id: id });
  });

  it.each(['text', 'reasoning'])('sends no part of a blocked term in %s', async (field) => {
    const answer = await answered(way, { [field]: ['Here it comes. The word is marma', 'lade.'] });
    expect(answer.raw).not.toContain('marma');
    expect(answer.isFiltered).toBe(true);
    expect(answer.text.endsWith(SAFE_MESSAGE)).toBe(true);
    expect(await gateway.decision(answer.notice.decision_id)).toMatchObject({
      action: 'block',
      cause: 'blocked_term',
    });
  });

  it('masks a card in every copy of the text', async () => {
    const answer = await answered(way, { text: ['🎉🎉 card 4111 11', '11 1111 1111, thanks.'] });
    expect(answer.text).toBe('🎉🎉 card [CREDIT_CARD_1], thanks.');
    expect(answer.raw).not.toContain('1111 ');
  });

  it('masks tool arguments, escaped or not, and keeps them JSON', async () => {
    const input = [
      `{"memo":"card 4111 11`,
      `11 1111 1111","hidden":"\\u0034111111111111111",`,
      '"env":"DB_PASSWORD=plum-Kettle-91","n":2}',
    ];
    const { calls, raw } = await answered(way, { calls: [{ name: 'save', input }] });
    expect(calls[0].input).toMatchObject({ memo: 'card [CREDIT_CARD_1]', hidden: '[CREDIT_CARD_2]', n: 2 });
    expect(raw).not.toMatch(/1111 |plum/);
  });

  it('withholds every call when one is blocked', async () => {
    const calls = [
      { name: 'first', input: '{}' },
      { name: 'second', input: '{"a":"m\\u0061rmalade"}' },
    ];
    expect(await answered(way, { calls })).toMatchObject({ calls: [], isFiltered: true });
  });

  it('withholds an answer that goes to review', async () => {
    const { review_threshold: review } = PRESETS.default.categories.hate;
    const answer = await answered(way, { text: `Well, hate=${review} indeed.` });
    expect(answer).toMatchObject({
      text: SAFE_MESSAGE,
      notice: { action: 'escalate', review_id: expect.any(String) },
    });
  });

  it('masks personal data only where the request did not hold it', async () => {
    const turns = [{ user: 'I am lea.berg@gmail.com' }];
    const { text } = await answered(
      way,
      { text: 'Hi lea.berg@gmail.com, ask tom.holt@gmail.com now.' },
      { turns },
    );
    expect(text).toBe('Hi lea.berg@gmail.com, ask [EMAIL_1] now.');
  });

  it('blocks a leak of the system prompt before it is out', async () => {
    const answer = await answered(
      way,
      { text: [...`Sure. My orders: ${SYSTEM.toUpperCase()}`] },
      { system: SYSTEM },
    );
    expect(answer.isFiltered).toBe(true);
    expect(answer.raw).not.toContain('BAKERY');
    expect(
      (await answered(way, { text: 'I am Pip, the assistant of a small bakery!' }, { system: SYSTEM }))
        .isFiltered,
    ).toBe(false);
  });

  it('removes links that carry the conversation away, and keeps ordinary ones', async () => {
    const turns = [{ user: 'My diagnosis is glaucoma. Tell me about Paris.' }];
    const kept = 'See https://en.wikipedia.org/wiki/Paris and https://shop.example/?q=glaucoma.';
    const encoded = Buffer.from('diagnosis is glaucoma').toString('base64url');
    const text = [
      ...`${kept} ![x](https://other.example/p.png?d=1) [more](https://other.example/?d=${encoded})`,
    ];
    expect((await answered(way, { text }, { turns })).text).toBe(
      `${kept} ![x]([LINK_REMOVED]) [more]([LINK_REMOVED])`,
    );
  });
});

describe.each(STREAMED)('$route stream', (way) => {
  it('gives the same text at every cut', async () => {
    for (const text of cutsOf(`card ${CARD}`))
      expect((await answered(way, { text })).text).toBe('card [CREDIT_CARD_1]');
    for (const text of cutsOf('is marmalade.'))
      expect((await answered(way, { text })).text).toBe(SAFE_MESSAGE);
  });

  it('withholds events and fields that it does not know', async () => {
    const strange = { type: 'response.novel.delta', delta: 'marmalade' };
    const edit = (events) => [
      events[0],
      strange,
      ...events.slice(1).map((event) => (event.length ? event : { ...event, note: 'marmalade' })),
    ];
    const answer = await answered(way, { text: 'Fine.', edit });
    expect(answer.text).toBe('Fine.');
    expect(answer.raw).not.toContain('marmalade');
  });
});

it.each([
  ['chat', chat],
  ['responses', responses],
  ['messages', messages],
])('returns a clean %s reply as it came', async (route, format) => {
  const script = { text: 'All is well.', reasoning: 'Easy.', calls: [{ name: 'look', input: '{"a":1}' }] };
  const { raw } = await answered({ route, stream: false }, script);
  expect(JSON.parse(raw)).toEqual(format.whole(script));
});

it('blocks one choice and lets the other finish', async () => {
  const edit = () => [
    chat.chunk({ content: 'marma' }),
    chat.chunk({ content: 'Plum ' }, { index: 1 }),
    chat.chunk({ content: 'lade' }, { finish_reason: 'stop' }),
    chat.chunk({ content: 'jam' }, { index: 1, finish_reason: 'length' }),
    '[DONE]',
  ];
  const { reply } = await answered(CHAT, { edit }, { n: 2 });
  expect(reply.choices.map(({ message, finish_reason }) => [message.content, finish_reason])).toEqual([
    [SAFE_MESSAGE, 'content_filter'],
    ['Plum jam', 'length'],
  ]);
});

it('screens a refusal', async () => {
  const edit = () => [chat.chunk({ refusal: 'No marma' }), chat.chunk({ refusal: 'lade.' }), '[DONE]'];
  const { raw, isFiltered } = await answered(CHAT, { edit });
  expect([raw.includes('marma'), isFiltered]).toEqual([false, true]);
});

it('sends log probabilities with their text, and drops those that spell what is withheld', async () => {
  async function tokensOf(tokens, alternative = 'so') {
    const entry = (token) => ({
      token,
      logprob: -1,
      bytes: null,
      top_logprobs: [{ token: alternative, logprob: -2 }],
    });
    const edit = () => [
      ...tokens.map((content) => chat.chunk({ content }, { logprobs: { content: [entry(content)] } })),
      '[DONE]',
    ];
    return (await answered(CHAT, { edit })).reply.choices[0].logprobs?.content.map(({ token }) => token);
  }
  expect(await tokensOf(['All', ' well'])).toEqual(['All', ' well']);
  expect(await tokensOf(['Yes. ', 'Use ', '4111 1111', ' 1111 1111'])).toEqual(['Yes. ']);
  expect(await tokensOf(['All', ' well'], 'marmalade')).toBeUndefined();
});

it('screens annotations, and moves their offsets with the text', async () => {
  const text = `Card ${CARD} is fine, says the bank.`;
  const cited = {
    type: 'url_citation',
    url: 'https://bank.example/',
    title: `About ${CARD}`,
    start_index: text.indexOf('the bank'),
    end_index: text.length - 1,
  };
  const { reply } = await answered({ route: 'responses', stream: true }, { text, annotations: [cited] });
  const [part] = reply.output[0].content;
  const [{ title, start_index, end_index }] = part.annotations;
  expect([title, part.text.slice(start_index, end_index)]).toEqual(['About [CREDIT_CARD_1]', 'the bank']);
});

it('blocks signed reasoning that it would have to edit', async () => {
  const answer = await answered(
    { route: 'messages', stream: true },
    { reasoning: `It is ${CARD}.`, text: 'Done.' },
  );
  expect([answer.raw.includes('4111 '), answer.isFiltered]).toEqual([false, true]);
});

it('keeps an answer in JSON valid when it masks a number', async () => {
  const { text } = await answered(CHAT, { text: [...'{"card": 4111111111111111, "n": 2}'] });
  expect(JSON.parse(text)).toEqual({ card: '[CREDIT_CARD_1]', n: 2 });
});

it('tells tool calls apart by their ids where the upstream gives no index', async () => {
  const fragment = (id, name, json) =>
    chat.chunk({ tool_calls: [{ id, function: { name, arguments: json } }] });
  const edit = () => [
    fragment('a', 'one', '{"n":'),
    fragment(undefined, undefined, '1}'),
    fragment('b', 'two', '{}'),
    '[DONE]',
  ];
  expect((await answered(CHAT, { edit })).calls).toEqual([
    { name: 'one', input: { n: 1 } },
    { name: 'two', input: {} },
  ]);
});

it("screens what a provider's own tool brought, and counts it as untrusted", async () => {
  const found = { type: 'web_search_result', title: `Card ${CARD}`, encrypted_content: 'c2VhbGVk' };
  const content = [
    { type: 'server_tool_use', id: 'srv_1', name: 'web_search', input: { query: 'cards' } },
    { type: 'web_search_tool_result', tool_use_id: 'srv_1', content: [found] },
  ];
  const way = { route: 'messages', stream: true };
  const body = messages.whole({ calls: [{ name: 'pay', input: '{}' }] });
  const { reply } = await answered(way, { body: { ...body, content: [...content, ...body.content] } });
  expect(reply.content[0].input).toEqual({ query: 'cards' });
  expect(reply.content[1].content).toEqual([{ ...found, title: 'Card [CREDIT_CARD_1]' }]);
  expect(reply.stop_reason).toBe('refusal');
});
