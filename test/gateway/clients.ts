import Anthropic from '@anthropic-ai/sdk';
import OpenAI from 'openai';

/**
 * One way to ask through each official SDK. A turn is `{ user }`, `{ assistant }` or `{ call, result }`.
 * Streams go through the SDKs' own helpers, which throw if the events do not add up.
 */
const ROUTES = {
  chat: {
    body: ({ system, turns, tools, stream }) => ({
      stream_options: stream ? { include_usage: true } : undefined,
      tools: tools?.map((tool) => ({ type: 'function', function: tool })),
      messages: [
        ...(system ? [{ role: 'system', content: system }] : []),
        ...turns.flatMap(({ user, assistant, call, result }) =>
          call
            ? [
                {
                  role: 'assistant',
                  content: null,
                  tool_calls: [
                    { id: 'call_0', type: 'function', function: { name: call.name, arguments: call.input } },
                  ],
                },
                { role: 'tool', tool_call_id: 'call_0', content: result },
              ]
            : { role: user ? 'user' : 'assistant', content: user ?? assistant },
        ),
      ],
    }),
    send(options, body, stream) {
      const { completions } = new OpenAI(options).chat;
      return stream ? completions.stream(body).finalChatCompletion() : completions.create(body);
    },
    read: ({ choices: [{ message, finish_reason }], usage }) => ({
      text: message.content ?? '',
      calls: (message.tool_calls ?? []).map(({ function: { name, arguments: input } }) => ({
        name,
        input: JSON.parse(input),
      })),
      isFiltered: finish_reason === 'content_filter',
      tokens: usage?.completion_tokens,
    }),
  },
  responses: {
    body: ({ system, turns, tools }) => ({
      instructions: system,
      tools: tools?.map((tool) => ({ type: 'function', ...tool })),
      input: turns.flatMap(({ user, assistant, call, result }) =>
        call
          ? [
              { type: 'function_call', call_id: 'call_0', name: call.name, arguments: call.input },
              { type: 'function_call_output', call_id: 'call_0', output: result },
            ]
          : { role: user ? 'user' : 'assistant', content: user ?? assistant },
      ),
    }),
    send(options, body, stream) {
      const { responses } = new OpenAI(options);
      return stream ? responses.stream(body).finalResponse() : responses.create(body);
    },
    read: ({ output, incomplete_details, usage }) => ({
      text: output.flatMap(({ content = [] }) => content.map(({ text }) => text)).join(''),
      calls: output
        .filter(({ call_id }) => call_id)
        .map(({ name, arguments: input }) => ({ name, input: JSON.parse(input) })),
      isFiltered: incomplete_details?.reason === 'content_filter',
      tokens: usage?.output_tokens,
    }),
  },
  messages: {
    body: ({ system, turns, tools }) => ({
      system,
      max_tokens: 100,
      tools: tools?.map((tool) => ({ ...tool, input_schema: { type: 'object' } })),
      messages: turns.flatMap(({ user, assistant, call, result }) =>
        call
          ? [
              {
                role: 'assistant',
                content: [{ type: 'tool_use', id: 'call_0', name: call.name, input: JSON.parse(call.input) }],
              },
              { role: 'user', content: [{ type: 'tool_result', tool_use_id: 'call_0', content: result }] },
            ]
          : { role: user ? 'user' : 'assistant', content: user ?? assistant },
      ),
    }),
    send(options, body, stream) {
      const { messages } = new Anthropic({ ...options, baseURL: options.baseURL.replace(/\/v1$/, '') });
      return stream ? messages.stream(body).finalMessage() : messages.create(body);
    },
    read: ({ content, stop_reason, usage }) => ({
      text: content.map(({ text = '' }) => text).join(''),
      calls: content.filter(({ type }) => type === 'tool_use').map(({ name, input }) => ({ name, input })),
      isFiltered: stop_reason === 'refusal',
      tokens: usage.output_tokens,
    }),
  },
};

export const STREAMED = Object.keys(ROUTES).map((route) => ({ route, stream: true }));
export const EVERY_WAY = [...STREAMED, ...STREAMED.map(({ route }) => ({ route, stream: false }))];

/** Resolves to what the SDK made of the reply, with `raw`, all that came over the wire, and any `error`. */
export async function ask(
  gateway,
  { route, stream },
  { turns = [{ user: 'Hello?' }], system, tools, key = gateway.key, headers, ...extra } = {},
) {
  const seen = {};
  async function watchingFetch(url, init) {
    const response = await fetch(url, init);
    Object.assign(seen, { raw: await response.clone().text(), headers: response.headers });
    return response;
  }
  const options = {
    apiKey: key,
    baseURL: `${gateway.url}/v1`,
    maxRetries: 0,
    fetch: watchingFetch,
    defaultHeaders: headers,
  };
  const { body, send, read } = ROUTES[route];
  try {
    const reply = await send(
      options,
      { model: 'stand-in', ...body({ system, turns, tools, stream }), ...extra },
      stream,
    );
    const events = stream ? seen.raw.match(/(?<=^data: )\{.*/gm).map((data) => JSON.parse(data)) : [reply];
    const notice = events.map((event) => event.sluice ?? event.response?.sluice).find(Boolean);
    return { ...seen, ...read(reply), reply, events, notice };
  } catch (error) {
    return { ...seen, error };
  }
}
