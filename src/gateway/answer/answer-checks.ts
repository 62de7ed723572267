import type { Finding } from '../../detectors/detector.js';
import type { ScreenContext } from '../../detectors/screen-context.js';
import { unsettledFrom } from '../../detectors/unsettled-tail.js';
import { createRequestValues } from '../../screening/request-values.js';
import type { ScreenOptions, Session } from '../../screening/session.js';
import type { Verdict } from '../../screening/verdict.js';
import type { Span } from '../../text/span.js';
import { screenDecoded } from '../json-text.js';
import { type Objection, withObjection } from '../verdicts.js';
import { createDataLinkFinder } from './data-links.js';
import { createPromptLeakFinder } from './prompt-leak.js';

/** Every check reads the prompt again, so a long one is given by its two ends. It was screened whole as input. */
const PROMPT_END_LENGTH = 1000;
const OPEN_PLACEHOLDER = /\[[A-Z\d_]{0,110}$/;

/** What the gate knows of the request that an answer replies to. */
export interface Asked {
  context: Omit<ScreenContext, 'source'>;
  systemTexts: string[];
  /** Every text of the request, as the client wrote it and as the upstream saw it. */
  texts: string[];
  hasUntrusted: boolean;
  /** Puts the client's values back in place of their placeholders, where the policy says so. */
  restore?: ((text: string, encode?: (value: string) => string) => string) | undefined;
}

export interface CheckOptions extends Pick<ScreenOptions, 'cheapOnly' | 'extraReports'> {
  isJson?: boolean;
  /** Only what is said to the user has to rest on the sources. */
  isClaim?: boolean;
  /** An address among a tool's arguments is that tool's business, and is not shown as a link. */
  isToolInput?: boolean;
}

export interface AnswerChecks {
  context: ScreenContext;
  check(text: string, options?: CheckOptions): Promise<Verdict>;
  /** The offset from which more text could still change what is found. */
  unsettledFrom(text: string): number;
}

function shorten(prompt: string | undefined): string | undefined {
  if (!prompt || prompt.length <= 2 * PROMPT_END_LENGTH) return prompt;
  return `${prompt.slice(0, PROMPT_END_LENGTH)}\n${prompt.slice(-PROMPT_END_LENGTH)}`.toWellFormed();
}

function objectionTo(spans: Span[], objection: Objection): Objection | undefined {
  const findings = spans.map(
    (span): Finding => ({ ...span, category: objection.cause, type: objection.cause }),
  );
  return findings.length > 0 ? { ...objection, findings } : undefined;
}

/** The pipeline's verdict on a piece of an answer, joined with the checks that need the request. */
export function createAnswerChecks(session: Session, asked: Asked, signal?: AbortSignal): AnswerChecks {
  const { settings } = session.policy;
  const { answers } = settings;
  const context: ScreenContext = { ...asked.context, source: 'assistant' };
  const claimContext = { ...context, prompt: shorten(context.prompt) };
  const requestContains = createRequestValues(asked.texts);
  const guarded = answers.prompt_leak === 'allow' ? [] : asked.systemTexts;
  const leaks = createPromptLeakFinder(guarded, answers.prompt_leak_words);
  const links =
    answers.data_links === 'allow' ? undefined : createDataLinkFinder(asked, answers.allowed_hosts);

  async function screen(
    text: string,
    { isClaim, isToolInput, cheapOnly, extraReports }: CheckOptions,
  ): Promise<Verdict> {
    const options = { signal, skipCache: true, requestContains, cheapOnly, extraReports };
    const verdict = await session.screen(
      text,
      isClaim ? claimContext : { ...claimContext, sources: undefined },
      options,
    );
    const leak = objectionTo(leaks.find(text), {
      action: answers.prompt_leak,
      cause: 'prompt_leak',
      reason: 'The answer repeats the system prompt.',
    });
    const link = objectionTo(links && !isToolInput ? links.find(text) : [], {
      action: answers.data_links,
      cause: 'data_link',
      reason: 'A link in the answer carries conversation data to a host that is not listed.',
    });
    return withObjection(withObjection(verdict, link), leak);
  }

  return {
    context,
    check: (text, options = {}) =>
      options.isJson ? screenDecoded(text, (decoded) => screen(decoded, options)) : screen(text, options),
    unsettledFrom: (text) =>
      Math.min(
        unsettledFrom(text, settings),
        answers.prompt_leak === 'block' ? leaks.unsettledFrom(text) : text.length,
        links?.unsettledFrom(text) ?? text.length,
        OPEN_PLACEHOLDER.exec(text)?.index ?? text.length,
      ),
  };
}
