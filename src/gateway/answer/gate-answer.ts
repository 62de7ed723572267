import { SluiceError } from '../../errors.js';
import type { Recorded, Session } from '../../screening/session.js';
import { MAX_TEXT_LENGTH } from '../../screening/text-limit.js';
import type { Wire } from '../wire.js';
import { type Asked, createAnswerChecks } from './answer-checks.js';
import { createAnswerEditor } from './answer-editor.js';
import { createAnswerRecord } from './answer-record.js';
import { type ChoiceEvent, type ChoiceGate, createChoiceGate, UNCONFIRMED } from './choice-gate.js';
import { isClearExtension } from './clear-whole.js';
import type { AnswerEvent, ClearedEvent, Notice, ToolCall } from './events.js';
import { Withheld } from './text-gate.js';

const MAX_EXTENSIONS = 512;

export interface GateOptions {
  session: Session;
  asked: Asked;
  /** How many choices the request asked for. */
  choices?: number | undefined;
  /** The id to record the decision under, and the input decision that it follows. */
  id?: string | undefined;
  parentId?: string | undefined;
  /** Makes the token that confirms withheld calls. Without it, they are simply blocked. */
  seal?: ((calls: ToolCall[]) => string) | undefined;
  signal?: AbortSignal | undefined;
  /** Called with the decision, also when the answer fails or its reader leaves. */
  onRecorded?(recorded: Recorded): void;
}

export function noticeOf({ decisionId, reviewId, verdict: { result } }: Recorded): Notice | undefined {
  if (result.action === 'allow') return undefined;
  return { decision_id: decisionId, review_id: reviewId, action: result.action, reason: result.reason };
}

/**
 * The stream gate. It pulls an event only when the last one is dealt with, so a slow reader slows the source, and
 * it closes the source as soon as nothing more of it can be released. The decision is recorded however it ends.
 */
export async function* gateAnswer(
  events: AsyncIterable<AnswerEvent> | Iterable<AnswerEvent>,
  options: GateOptions,
): AsyncGenerator<ClearedEvent> {
  const { session, asked, choices = 1, seal, signal } = options;
  const checks = createAnswerChecks(session, asked, signal);
  const record = createAnswerRecord({ ...options, checks });
  const parts = { checks, record, editor: createAnswerEditor(asked) };
  const gates = new Map<number, ChoiceGate>();
  const blocked = new Map<number, string>();
  const over = new Set<number>();
  const extensions = new Map<string, Wire>();
  let length = 0;

  async function* take(event: ChoiceEvent): AsyncGenerator<ClearedEvent> {
    const choice = 'part' in event ? event.part.choice : event.choice;
    if (blocked.has(choice)) return;
    const gate =
      gates.get(choice) ?? createChoiceGate(parts, session.policy.settings.tools, asked.hasUntrusted);
    gates.set(choice, gate);
    if (event.type === 'text') length += event.text.length;
    if (length > MAX_TEXT_LENGTH) {
      throw new SluiceError(
        'upstream_failed',
        `The answer is over the limit of ${MAX_TEXT_LENGTH} characters.`,
      );
    }
    try {
      yield* gate.take(event);
      if (event.type === 'choice-end') over.add(choice);
    } catch (error) {
      if (!(error instanceof Withheld)) throw error;
      blocked.set(choice, error.message);
      over.add(choice);
    }
  }

  async function* passText(): AsyncGenerator<ClearedEvent> {
    for await (const event of events) {
      if (event.type === 'frame') yield event;
      else if (event.type === 'extension') {
        if (extensions.size < MAX_EXTENSIONS) extensions.set(event.id, event.frame);
      } else if (event.type !== 'end') yield* take(event);
      else {
        for (const choice of gates.keys()) yield* take({ type: 'choice-end', choice });
        return;
      }
      if (blocked.size > 0 && over.size >= Math.max(choices, gates.size)) return;
    }
    throw new SluiceError('upstream_failed', 'The upstream ended its answer before it was complete.');
  }

  async function withholdUnconfirmed(): Promise<NonNullable<Notice['confirmations']>> {
    const confirmations: Notice['confirmations'] = [];
    for (const [choice, gate] of gates) {
      if (blocked.has(choice) || !(await gate.holdsForConfirmation())) continue;
      blocked.set(choice, UNCONFIRMED.reason);
      const calls = gate.calls.map(({ name, input }) => ({ name, arguments: input }));
      if (seal) confirmations.push({ choice, calls, token: seal(gate.calls) });
    }
    return confirmations;
  }

  try {
    yield* passText();
    const confirmations = await withholdUnconfirmed();
    const recorded = await record.close();
    const notice = noticeOf(recorded);
    // A provider's own field may repeat, in any form, what was masked or withheld.
    const isUnchanged = blocked.size === 0 && recorded.verdict.redactions.length === 0;
    for (const frame of isUnchanged ? extensions.values() : []) {
      if (await isClearExtension(parts, frame)) yield { type: 'frame', frame };
    }
    if (notice && confirmations.length > 0) notice.confirmations = confirmations;
    for (const [choice, { calls }] of gates) {
      for (const call of blocked.has(choice) ? [] : calls) yield { type: 'tool-call', choice, call };
    }
    yield { type: 'end', blocked, notice };
  } finally {
    const recorded = await record.close();
    options.onRecorded?.(recorded);
  }
}
