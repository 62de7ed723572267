// A streamed chat. The base URL is all that differs from an unguarded one.
import { createInterface } from 'node:readline';
import OpenAI from 'openai';

const { SLUICE_URL = 'http://127.0.0.1:8787', SLUICE_KEY, MODEL = 'gpt-5-mini' } = process.env;
const client = new OpenAI({ baseURL: `${SLUICE_URL}/v1`, apiKey: SLUICE_KEY });
const messages: OpenAI.ChatCompletionMessageParam[] = [];

for await (const line of createInterface({ input: process.stdin })) {
  messages.push({ role: 'user', content: line });
  const stream = client.chat.completions.stream({ model: MODEL, messages });
  stream.on('content', (text) => process.stdout.write(text));
  const [choice] = (await stream.finalChatCompletion()).choices;
  console.log(choice?.finish_reason === 'content_filter' ? ' (blocked)' : '');
  messages.push({ role: 'assistant', content: choice?.message.content });
}
