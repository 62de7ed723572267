/**
 * The three APIs' replies, written from their own documentation and apart from the gateway's writers.
 * An answer is `{ text, reasoning, calls }`. A text or a call's `input` may be a list of its chunks.
 */
const chunksOf = (text = []) => (typeof text === 'string' ? [text] : text);
const whole = (text) => chunksOf(text).join('');

export const chat = {
  usage: { prompt_tokens: 5, completion_tokens: 7, total_tokens: 12 },
  chunk: (delta, fields = {}) => ({
    id: 'chatcmpl-1',
    object: 'chat.completion.chunk',
    created: 1,
    model: 'stand-in',
    choices: [{ index: 0, delta, finish_reason: null, ...fields }],
  }),
  whole({ text, reasoning, calls }) {
    const message = {
      role: 'assistant',
      content: text === undefined ? null : whole(text),
      refusal: null,
      reasoning_content: reasoning && whole(reasoning),
      tool_calls: calls?.map(({ name, input }, index) => ({
        id: `call_${index}`,
        type: 'function',
        function: { name, arguments: whole(input) },
      })),
    };
    const choice = { index: 0, message, logprobs: null, finish_reason: calls ? 'tool_calls' : 'stop' };
    return { ...chat.chunk({}), object: 'chat.completion', choices: [choice], usage: chat.usage };
  },
  *events({ text, reasoning, calls }, request) {
    yield chat.chunk({ role: 'assistant', content: '' });
    for (const piece of chunksOf(reasoning)) yield chat.chunk({ reasoning_content: piece });
    for (const content of chunksOf(text)) yield chat.chunk({ content });
    for (const [index, { name, input }] of (calls ?? []).entries()) {
      yield chat.chunk({
        tool_calls: [{ index, id: `call_${index}`, type: 'function', function: { name, arguments: '' } }],
      });
      for (const piece of chunksOf(input))
        yield chat.chunk({ tool_calls: [{ index, function: { arguments: piece } }] });
    }
    yield chat.chunk({}, { finish_reason: calls ? 'tool_calls' : 'stop' });
    if (request.stream_options?.include_usage) yield { ...chat.chunk({}), choices: [], usage: chat.usage };
    yield '[DONE]';
  },
};

export const messages = {
  whole: ({ text, reasoning, calls }) => ({
    id: 'msg_1',
    type: 'message',
    role: 'assistant',
    model: 'stand-in',
    content: [
      ...(reasoning ? [{ type: 'thinking', thinking: whole(reasoning), signature: 'c2lnbmVk' }] : []),
      ...(text ? [{ type: 'text', text: whole(text) }] : []),
      ...(calls ?? []).map(({ name, input }, index) => ({
        type: 'tool_use',
        id: `call_${index}`,
        name,
        input: JSON.parse(whole(input)),
      })),
    ],
    stop_reason: calls ? 'tool_use' : 'end_turn',
    stop_sequence: null,
    usage: { input_tokens: 5, output_tokens: 7 },
  }),
  *events(answer) {
    const { content, stop_reason, ...message } = messages.whole(answer);
    const inputs = (answer.calls ?? []).map(({ input }) => input);
    yield {
      type: 'message_start',
      message: { ...message, content: [], stop_reason: null, usage: { input_tokens: 5, output_tokens: 1 } },
    };
    for (const [index, block] of content.entries()) {
      const [empty, type, field, text] = {
        text: () => [{ text: '' }, 'text_delta', 'text', answer.text],
        thinking: () => [{ thinking: '', signature: '' }, 'thinking_delta', 'thinking', answer.reasoning],
        tool_use: () => [{ input: {} }, 'input_json_delta', 'partial_json', inputs.shift()],
      }[block.type]();
      yield { type: 'content_block_start', index, content_block: { ...block, ...empty } };
      for (const piece of chunksOf(text))
        yield { type: 'content_block_delta', index, delta: { type, [field]: piece } };
      if (block.signature)
        yield {
          type: 'content_block_delta',
          index,
          delta: { type: 'signature_delta', signature: block.signature },
        };
      yield { type: 'content_block_stop', index };
    }
    yield { type: 'message_delta', delta: { stop_reason, stop_sequence: null }, usage: { output_tokens: 7 } };
    yield { type: 'message_stop' };
  },
};

function* itemEvents(item, output_index, text) {
  const at = { item_id: item.id, output_index };
  if (item.type === 'function_call') {
    yield { type: 'output_item.added', output_index, item: { ...item, arguments: '' } };
    for (const delta of chunksOf(text)) yield { type: 'function_call_arguments.delta', ...at, delta };
    yield { type: 'function_call_arguments.done', ...at, arguments: item.arguments };
  } else {
    const [list, partEvent, textEvent] =
      item.type === 'message'
        ? ['content', 'content_part', 'output_text']
        : ['summary', 'reasoning_summary_part', 'reasoning_summary_text'];
    const [part] = item[list];
    at[`${list}_index`] = 0;
    yield { type: 'output_item.added', output_index, item: { ...item, [list]: [] } };
    yield { type: `${partEvent}.added`, ...at, part: { ...part, text: '' } };
    for (const delta of chunksOf(text)) yield { type: `${textEvent}.delta`, ...at, delta };
    yield { type: `${textEvent}.done`, ...at, text: part.text };
    yield { type: `${partEvent}.done`, ...at, part };
  }
  yield { type: 'output_item.done', output_index, item };
}

export const responses = {
  whole({ text, reasoning, calls, annotations = [] }) {
    const content = [{ type: 'output_text', text: whole(text), annotations, logprobs: [] }];
    const output = [
      ...(reasoning
        ? [{ id: 'rs_1', type: 'reasoning', summary: [{ type: 'summary_text', text: whole(reasoning) }] }]
        : []),
      ...(text ? [{ id: 'msg_1', type: 'message', role: 'assistant', status: 'completed', content }] : []),
      ...(calls ?? []).map(({ name, input }, index) => ({
        id: `fc_${index}`,
        type: 'function_call',
        call_id: `call_${index}`,
        name,
        arguments: whole(input),
      })),
    ];
    const usage = { input_tokens: 5, output_tokens: 7, total_tokens: 12 };
    return {
      id: 'resp_1',
      object: 'response',
      created_at: 1,
      model: 'stand-in',
      status: 'completed',
      error: null,
      incomplete_details: null,
      output,
      usage,
    };
  },
  events(answer) {
    const response = responses.whole(answer);
    const texts = [answer.reasoning, answer.text, ...(answer.calls ?? []).map(({ input }) => input)].filter(
      Boolean,
    );
    return [
      { type: 'created', response: { ...response, status: 'in_progress', output: [], usage: null } },
      ...response.output.flatMap((item, index) => [...itemEvents(item, index, texts[index])]),
      { type: 'completed', response },
    ].map((event, sequence_number) => ({ ...event, type: `response.${event.type}`, sequence_number }));
  },
};
