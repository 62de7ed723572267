import { z } from 'zod';
import type { JudgeSettings } from '../judge-settings.js';
import { type Exchange, malformedAnswer, type Question } from './format.js';

/** Guard models give their verdict first, and some would go on to explain it at length. */
const VERDICT_TOKENS = 32;

const chatReply = z.object({ choices: z.array(z.object({ message: z.object({ content: z.string() }) })) });
const completionReply = z.object({ choices: z.array(z.object({ text: z.string() })) });
const ollamaReply = z.object({ response: z.string() });

export interface Message {
  role: 'system' | 'user' | 'assistant';
  content: string | object[];
}

type ReadAnswer = (answer: string) => ReturnType<Exchange['read']>;

/** Some servers leave a reasoning model's thoughts in its answer. */
function withoutThoughts(answer: string | undefined): string {
  if (answer === undefined) throw malformedAnswer();
  return answer.replace(/^\s*<think>.*?<\/think>/s, '').trim();
}

export function partsOf(text: string, image: string | undefined): object[] {
  return [{ type: 'text', text }, ...(image ? [{ type: 'image_url', image_url: { url: image } }] : [])];
}

/** Guard models' templates tell who is judged from the number of turns, so an answer always has a prompt. */
export function turnsOf({
  source,
  prompt,
  text,
}: Question): { role: 'user' | 'assistant'; content: string }[] {
  if (source !== 'assistant') return [{ role: 'user', content: text }];
  return [
    { role: 'user', content: prompt || '(not given)' },
    { role: 'assistant', content: text },
  ];
}

export function chatExchange({ model }: JudgeSettings, messages: Message[], read: ReadAnswer): Exchange {
  return {
    path: 'chat/completions',
    body: { model, messages, temperature: 0, stream: false },
    read: (reply) => read(withoutThoughts(chatReply.safeParse(reply).data?.choices[0]?.message.content)),
  };
}

/** Ollama wraps even `/v1/completions` in its template, so a raw prompt goes to its own route. */
export function rawExchange(
  { model, raw_prompts: route }: JudgeSettings,
  prompt: string,
  read: ReadAnswer,
): Exchange {
  if (route === 'ollama') {
    return {
      path: '../api/generate',
      body: {
        model,
        prompt,
        raw: true,
        stream: false,
        options: { temperature: 0, num_predict: VERDICT_TOKENS },
      },
      read: (reply) => read(withoutThoughts(ollamaReply.safeParse(reply).data?.response)),
    };
  }
  return {
    path: 'completions',
    body: { model, prompt, temperature: 0, max_tokens: VERDICT_TOKENS, stream: false },
    read: (reply) => read(withoutThoughts(completionReply.safeParse(reply).data?.choices[0]?.text)),
  };
}
