import type { ScreenContext } from '../detectors/screen-context.js';
import { gateAnswer } from '../gateway/answer/gate-answer.js';
import { chatFormat } from '../gateway/formats/chat/chat-format.js';
import type { WireFormat } from '../gateway/formats/wire-format.js';
import { describeAsked } from '../gateway/request/describe-asked.js';
import { guardRequest } from '../gateway/request/guard-request.js';
import type { Judging } from '../gateway/request/judge-slots.js';
import type { RequestParts } from '../gateway/request/request-parts.js';
import type { Wire } from '../gateway/wire.js';
import type { Recorded } from '../screening/session.js';

/** One call from another gateway. Nothing is kept from one to the next, so placeholders are never restored. */
export interface HookCall extends Judging {
  context: Omit<ScreenContext, 'prompt' | 'sources'>;
}

export interface HookOutcome {
  decisionId: string;
  /** The message for the user, if the content must not go on. */
  refusal: string | undefined;
}

/** Screens a request, and rewrites its slots. */
export async function checkRequest(call: HookCall, parts: RequestParts): Promise<HookOutcome> {
  const { recorded, isWithheld } = await guardRequest({ ...call, parts, mayHarden: false });
  return { decisionId: recorded.decisionId, refusal: isWithheld ? recorded.verdict.message : undefined };
}

/** Puts a whole reply through the stream gate. `cleared` is the reply as it may go on. */
export async function checkAnswer(
  { session, context, signal }: HookCall,
  { request, reply, format = chatFormat }: { request: Wire; reply: Wire; format?: WireFormat },
): Promise<HookOutcome & { cleared: Wire; isChanged: boolean }> {
  const asked = describeAsked(format.readRequest(request), context);
  const writer = format.createWriter(request);
  const events = format.readWhole(reply);
  const outcome = { decisionId: '', isChanged: false, refusal: undefined as string | undefined };
  const onRecorded = ({ decisionId, verdict }: Recorded): void => {
    Object.assign(outcome, { decisionId, isChanged: verdict.redactions.length > 0 });
  };
  for await (const event of gateAnswer(events, { session, asked, signal, onRecorded })) {
    writer.write(event);
    if (event.type === 'end') [outcome.refusal] = event.blocked.values();
  }
  return { ...outcome, cleared: writer.whole() };
}
