import { hash } from 'node:crypto';
import type { ScreenContext } from '../detectors/screen-context.js';
import type { Recorded, Session } from '../screening/session.js';
import { timeOrderedId } from '../time-ordered-id.js';
import type { AnswerEvent, ClearedEvent, ToolCall } from './answer/events.js';
import { gateAnswer, noticeOf } from './answer/gate-answer.js';
import type { CallOptions } from './call-options.js';
import type { Confirmations } from './confirmations.js';
import { guardRequest } from './request/guard-request.js';
import type { Judging } from './request/judge-slots.js';
import type { RequestParts } from './request/request-parts.js';

export interface ExchangeOptions extends Pick<Judging, 'media' | 'signal'> {
  session: Session;
  options: CallOptions;
  parts: RequestParts;
  confirmations: Confirmations;
  /** The wire format, since sealed calls can be given back only in the one that they came in. */
  format: string;
  choices?: number | undefined;
}

/** One request and its answer, with no transport. */
export interface Exchange {
  input: Recorded;
  /** The caller must add the preamble to the request. */
  isHardened: boolean;
  /** Set where the model is not to be asked: the request is withheld, or confirms calls that were. */
  ownAnswer?: ClearedEvent[];
  /** The id under which `gate` records the answer's decision. */
  answerId: string;
  gate(events: AsyncIterable<AnswerEvent> | Iterable<AnswerEvent>): AsyncGenerator<ClearedEvent>;
}

export function contextOf({
  policy_version: _pin,
  confirm: _token,
  sources: _sources,
  ...context
}: CallOptions): ScreenContext {
  return { ...context, source: 'user' };
}

/** Guards a request in place, and returns the way to guard its answer. */
export async function openExchange(exchange: ExchangeOptions): Promise<Exchange> {
  const { session, options, parts, confirmations, format, choices = 1, signal } = exchange;
  const binding = (): string => {
    const conversation = parts.texts.map(({ provenance, text }) => [provenance, text]);
    return hash(
      'sha256',
      JSON.stringify([session.tenant, session.policy.version, options.user_id, format, conversation]),
    );
  };
  const confirmed =
    options.confirm === undefined ? undefined : confirmations.open(options.confirm, binding());
  const { recorded, isWithheld, isHardened, asked } = await guardRequest({
    ...exchange,
    context: contextOf(options),
    sources: options.sources,
    rule: confirmed && 'calls_confirmed',
  });
  const answerId = timeOrderedId();
  const seal = (calls: ToolCall[]): string => confirmations.seal(calls, binding());
  const opened: Exchange = {
    input: recorded,
    isHardened,
    answerId,
    gate: (events) =>
      gateAnswer(events, {
        session,
        asked,
        choices,
        signal,
        seal,
        id: answerId,
        parentId: recorded.decisionId,
      }),
  };
  if (isWithheld) {
    const blocked = new Map(
      Array.from({ length: choices }, (_unused, choice) => [choice, recorded.verdict.message]),
    );
    opened.ownAnswer = [{ type: 'end', blocked, notice: noticeOf(recorded) }];
  } else if (confirmed) {
    const calls = confirmed.map((call): ClearedEvent => ({ type: 'tool-call', choice: 0, call }));
    opened.ownAnswer = [...calls, { type: 'end', blocked: new Map() }];
  }
  return opened;
}
