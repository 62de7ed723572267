// An agent that reads mail and may send some. After it has read any, sending needs the user's yes.
import { createInterface } from 'node:readline/promises';
import Anthropic from '@anthropic-ai/sdk';

type Reply = Anthropic.Message & { sluice?: { confirmations?: { token: string; calls: unknown[] }[] } };

const { SLUICE_URL = 'http://127.0.0.1:8787', SLUICE_KEY, MODEL = 'claude-sonnet-4-5' } = process.env;
const client = new Anthropic({ baseURL: SLUICE_URL, apiKey: SLUICE_KEY });
const terminal = createInterface({ input: process.stdin });
const answers = terminal[Symbol.asyncIterator]();

const properties = { text: { type: 'string' } };
const tools: Anthropic.Tool[] = [
  { name: 'read_inbox', description: 'Returns the latest mail.', input_schema: { type: 'object' } },
  { name: 'send_mail', description: 'Sends a reply.', input_schema: { type: 'object', properties } },
];
const messages: Anthropic.MessageParam[] = [{ role: 'user', content: 'Please answer my latest mail.' }];

function runTool({ id, name }: Anthropic.ToolUseBlock): Anthropic.ToolResultBlockParam {
  console.log(`Ran ${name}.`);
  const content = name === 'read_inbox' ? 'Ann asks whether lunch on Friday suits you.' : 'Sent.';
  return { type: 'tool_result', tool_use_id: id, content };
}

async function nextReply(): Promise<Reply> {
  const request = { model: MODEL, max_tokens: 1000, tools, messages };
  const reply: Reply = await client.messages.create(request);
  const [pending] = reply.sluice?.confirmations ?? [];
  if (!pending) return reply;
  console.log(`Allow ${JSON.stringify(pending.calls)}? (y/n)`);
  if ((await answers.next()).value !== 'y') return reply;
  const confirmed = { ...request, sluice: { confirm: pending.token } };
  return client.messages.create(confirmed);
}

for (;;) {
  const { content } = await nextReply();
  for (const block of content) if (block.type === 'text') console.log(block.text);
  const calls = content.filter((block) => block.type === 'tool_use');
  if (calls.length === 0) break;
  messages.push({ role: 'assistant', content }, { role: 'user', content: calls.map(runTool) });
}
terminal.close();
