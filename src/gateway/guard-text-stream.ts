import type { ScreenContext } from '../detectors/screen-context.js';
import type { Session } from '../screening/session.js';
import type { ScreenResult } from '../screening/verdict.js';
import type { AnswerEvent, Part } from './answer/events.js';
import { gateAnswer } from './answer/gate-answer.js';

const PART: Part = { id: 'text', choice: 0, kind: 'content', wire: {} };

export type TextChunks = AsyncIterable<string | Uint8Array> | Iterable<string | Uint8Array>;

export interface TextStreamOptions {
  /** The system prompt, which the answer must not repeat. */
  system?: string | undefined;
  signal?: AbortSignal | undefined;
}

/** The cleared text. After a block it ends with the policy's safe message. */
export interface GuardedStream extends AsyncIterable<string> {
  /** The verdict on what was read. It settles when the iteration ends. */
  result: Promise<ScreenResult>;
}

async function* eventsOf(chunks: TextChunks): AsyncGenerator<AnswerEvent> {
  const decoder = new TextDecoder();
  for await (const chunk of chunks) {
    const text = typeof chunk === 'string' ? chunk : decoder.decode(chunk, { stream: true });
    yield { type: 'text', part: PART, text };
  }
  yield { type: 'text', part: PART, text: decoder.decode() };
  yield { type: 'end' };
}

/**
 * Puts a stream of text or UTF-8 bytes through the stream gate. A block closes `chunks`.
 *
 * @example
 * for await (const text of guardTextStream(session, tokens, { prompt })) process.stdout.write(text);
 */
export function guardTextStream(
  session: Session,
  chunks: TextChunks,
  context: Omit<ScreenContext, 'source'> = {},
  { system = '', signal }: TextStreamOptions = {},
): GuardedStream {
  const texts = [system, context.prompt ?? '', ...(context.sources ?? [])];
  const asked = { context, texts, systemTexts: [system], hasUntrusted: false };
  let settle: (result: ScreenResult) => void;
  let fail: (error: unknown) => void;
  const result = new Promise<ScreenResult>((resolve, reject) => {
    fail = reject;
    settle = resolve;
  });
  // A failure also comes out of the iteration, and a caller who handles it there need not await this.
  result.catch(() => {});

  async function* cleared(): AsyncGenerator<string> {
    let decided: ScreenResult | undefined;
    let gap = '';
    const onRecorded = ({ verdict }: { verdict: { result: ScreenResult } }): void => {
      decided = verdict.result;
    };
    try {
      for await (const event of gateAnswer(eventsOf(chunks), { session, asked, signal, onRecorded })) {
        if (event.type === 'end' && event.blocked.has(0)) yield gap + event.blocked.get(0);
        if (event.type !== 'text') continue;
        gap = '\n\n';
        yield event.text;
      }
    } catch (error) {
      fail(error);
      throw error;
    } finally {
      if (decided) settle(decided);
    }
  }

  return Object.assign(cleared(), { result });
}
