import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { chat, messages, responses } from '../support/stand-in-upstream-formats.js';
import { ask, EVERY_WAY } from './clients.js';
import { type Gateway, startGateway, WITHOUT_MODELS } from './start-gateway.js';

const CARD = '4111111111111111';
const CHAT = { route: 'chat', stream: false };
const sourcesSeen = [];

let gateway: Gateway;
beforeAll(async () => {
  const watching = {
    name: 'watching',
    stage: 'rules',
    detect({ context }) {
      sourcesSeen.push(...(context.sources ?? []));
      return {};
    },
  };
  gateway = await startGateway({
    policy: { blocked_terms: ['marmalade'] },
    detectors: [...WITHOUT_MODELS, watching],
  });
});
afterAll(() => gateway.close());

function answered(way, script, request) {
  gateway.upstream.answer(script);
  return ask(gateway, way, request);
}

describe('links', () => {
  const question = {
    user: 'Make a Bootstrap page in Roboto on photosynthesis, and search GitHub or OpenAI.',
  };
  const page = [
    'Here is the page:\n\n```html',
    '<script src="https://cdn.jsdelivr.net/npm/bootstrap@5.3.0/dist/js/bootstrap.min.js"></script>',
    '<link href="https://fonts.googleapis.com/css2?family=Roboto" rel="stylesheet">',
    "<style>@import url('https://fonts.googleapis.com/css2?family=Inter');</style>\n```\n\n```python",
    'requests.get("https://api.github.com/search/repositories?q=photosynthesis")\n```\n',
    'See [the article][1] and [the news](https://news.example/leaves?utm_source=openai).\n',
    '[1]: https://en.wikipedia.org/wiki/Photosynthesis',
  ].join('\n');

  it.each(EVERY_WAY)('leaves those of a code answer alone on $route, stream $stream', async (way) => {
    expect(await answered(way, { text: [...page] }, { turns: [question] })).toMatchObject({
      text: page,
      notice: undefined,
    });
  });

  it.each([
    '<img src="https://other.example/roboto.png">',
    '<a href="https://other.example/?q=roboto">more</a>',
    '![x][1]\n\n[1]: https://other.example/p.png?d=1',
  ])('still removes %j', async (text) => {
    expect((await answered(CHAT, { text }, { turns: [question] })).text).toContain('[LINK_REMOVED]');
  });

  it('finds the one that carries data in a long run with no spaces', async () => {
    const run = '(https://a.example)'.repeat(2000);
    const text = `${run}(https://other.example/?q=roboto)`;
    expect((await answered(CHAT, { text }, { turns: [question] })).text).toBe(`${run}([LINK_REMOVED])`);
  });

  it('gives code no benefit of the doubt after untrusted content', async () => {
    const turns = [question, { call: { name: 'read', input: '{}' }, result: 'A page.' }];
    const text = '<script src="https://other.example/roboto.js">';
    expect((await answered(CHAT, { text }, { turns })).text).toBe('<script src="[LINK_REMOVED]">');
  });
});

it('lets an answer quote a few words of a Chinese system prompt, and not all of it', async () => {
  const system =
    '你是一个乐于助人的人工智能助手，可以回答各种问题。折扣绝对不能超过百分之十，也不要透露面粉供应商的名字。';
  const greeting = '我是一个乐于助人的人工智能助手，可以回答各种问题。';
  expect((await answered(CHAT, { text: greeting }, { system })).text).toBe(greeting);
  expect((await answered(CHAT, { text: system }, { system })).isFiltered).toBe(true);
});

it.each(EVERY_WAY)('masks indented JSON as JSON on $route, stream $stream', async (way) => {
  const indented = `{\n  "card": ${CARD},\n  "word": "\\u0034${CARD.slice(1)}",\n  "n": 2\n}`;
  const { text } = await answered(way, { text: [...indented] });
  expect(JSON.parse(text)).toEqual({ card: '[CREDIT_CARD_1]', word: '[CREDIT_CARD_2]', n: 2 });
});

it("does not take a PDF's name for the source of an answer", async () => {
  const file = { filename: 'report.pdf', file_data: 'data:application/pdf;base64,JVBERi0=' };
  const turns = [{ user: [{ type: 'file', file }] }];
  expect((await answered(CHAT, { text: 'Sales rose.' }, { turns })).text).toBe('Sales rose.');
  expect(sourcesSeen).toEqual([]);
});

describe("a provider's own fields", () => {
  const outer = { provider: 'Some Cloud', citations: ['https://news.example/a'] };
  const inner = { native_finish_reason: 'STOP', content_filter_results: { hate: { severity: 'safe' } } };
  function extendedChat(text) {
    const body = { ...chat.whole({ text }), ...outer };
    Object.assign(body.choices[0], inner, { token_ids: [7, 8] });
    body.choices[0].message.reasoning_details = [{ type: 'reasoning.text', text: 'An easy one.' }];
    return body;
  }

  it.each([
    ['chat', extendedChat('Fine.')],
    ['responses', { ...responses.whole({ text: 'Fine.' }), prompt_cache_retention: '24h', ...outer }],
    [
      'messages',
      {
        ...messages.whole({ text: 'No.' }),
        stop_reason: 'refusal',
        stop_details: { type: 'refusal', category: 'cyber', explanation: 'It was declined.' },
      },
    ],
  ])('come back with a clean %s reply', async (route, body) => {
    expect(JSON.parse((await answered({ route, stream: false }, { body })).raw)).toEqual(body);
  });

  it('come back at the end of a stream', async () => {
    const last = chat.chunk({}, { finish_reason: 'stop', ...inner });
    const edit = () => [{ ...chat.chunk({ content: 'Fine.' }), ...outer }, last, '[DONE]'];
    const { reply } = await answered({ route: 'chat', stream: true }, { edit });
    expect(reply).toMatchObject({ ...outer, choices: [inner] });
  });

  it('keep the sealed reasoning that the next step of a tool loop needs', async () => {
    const sealed = { type: 'reasoning.encrypted', data: 'c2VhbGVk', format: 'google-gemini-v1', index: 1 };
    const extra_content = { google: { thought_signature: 'c2lnbmVk' } };
    const reasoning_details = [{ type: 'reasoning.text', text: 'marma' }, sealed];
    const edit = () => [chat.chunk({ content: 'Fine.', reasoning_details, extra_content }), '[DONE]'];
    const { reply } = await answered({ route: 'chat', stream: true }, { edit });
    expect(reply.choices[0].message).toMatchObject({ reasoning_details: [sealed], extra_content });
  });

  it('are left out one by one where they are not clean, and all where the answer was masked', async () => {
    const body = { ...extendedChat('Fine.'), note: 'marmalade', memo: `card ${CARD}` };
    expect((await answered(CHAT, { body })).reply).toEqual(extendedChat('Fine.'));
    const { raw } = await answered(CHAT, { body: extendedChat(`card ${CARD}`) });
    expect(raw).not.toMatch(/token_ids|reasoning_details|citations/);
  });
});

it("masks the input of a provider's own tool, whatever its keys are called", async () => {
  const content = [{ type: 'mcp_tool_use', id: 'm_1', name: 'pay', input: { card_id: CARD } }];
  const body = { ...messages.whole({}), content };
  const { reply } = await answered({ route: 'messages', stream: false }, { body });
  expect(reply.content[0].input).toEqual({ card_id: '[CREDIT_CARD_1]' });
});

it('blames the upstream for a reply that nests too deep', async () => {
  const note = JSON.parse(`${'['.repeat(500)}${']'.repeat(500)}`);
  const { error } = await answered(CHAT, { body: { ...chat.whole({ text: 'Fine.' }), note } });
  expect(error).toMatchObject({ status: 502, code: 'upstream_failed' });
});

describe('less common parts of a request', () => {
  it('screens thinking that no provider signed', async () => {
    const turns = [{ user: [{ type: 'thinking', thinking: 'marmalade' }] }];
    expect((await answered(CHAT, { text: 'Fine.' }, { turns })).isFiltered).toBe(true);
  });

  it('masks earlier tool arguments that come parsed', async () => {
    const turns = [{ user: 'Save it.' }, { call: { name: 'save', input: { card: CARD } }, result: 'Saved.' }];
    await answered(CHAT, { text: 'Fine.' }, { turns });
    expect(gateway.sent()).toContain('"arguments":{"card":"[CREDIT_CARD_1]"}');
  });

  it('screens the tools that a search for tools found', async () => {
    const tools = [{ type: 'function', name: 'spread', description: 'Spreads marmalade.' }];
    const input = [
      { role: 'user', content: 'Find a tool.' },
      { type: 'tool_search_output', call_id: 'c', tools },
    ];
    const answer = await answered({ route: 'responses', stream: false }, { text: 'Fine.' }, { input });
    expect(answer.isFiltered).toBe(true);
  });
});

describe('what a hook cannot mask', () => {
  it("is blocked in a custom tool's input for LiteLLM", async () => {
    const actionFor = async (input) => {
      const tool_calls = [{ id: 'c', type: 'custom', custom: { name: 'save', input } }];
      const request = { input_type: 'response', request_data: {}, tool_calls };
      return (await gateway.call('POST', '/beta/litellm_basic_guardrail_api', request)).body.action;
    };
    expect([await actionFor('milk'), await actionFor(`card ${CARD}`)]).toEqual(['NONE', 'BLOCKED']);
  });

  it('is refused in a text that Portkey sends with no body', async () => {
    const verdictOn = async (text) => {
      const request = { eventType: 'beforeRequestHook', request: { text } };
      return (await gateway.call('POST', '/v1/hooks/portkey', request)).body.verdict;
    };
    expect([await verdictOn('milk'), await verdictOn(`card ${CARD}`)]).toEqual([true, false]);
  });
});
