import type { Verdict } from '../../screening/verdict.js';
import { looksLikeJson } from '../json-text.js';
import { type Objection, withObjection } from '../verdicts.js';
import { asText, asWires, textFieldsOf, type Wire } from '../wire.js';
import type { CheckOptions } from './answer-checks.js';
import { moved } from './answer-record.js';
import type { ToolCall } from './events.js';
import { type GateParts, Withheld } from './text-gate.js';

/** Anything longer is a file, which a check of text cannot clear. */
const MAX_EXTENSION_LENGTH = 200_000;
const LABEL = /^[\w.-]{1,40}$/;

async function settle({ record }: GateParts, given: Verdict, text: string): Promise<Verdict> {
  Object.assign(record.addPassage(), { text, findings: given.result.findings, redactions: given.redactions });
  const verdict = await record.count(given, text);
  if (verdict.result.flagged) throw new Withheld(verdict.message);
  return verdict;
}

/** Checks a tool call's name and whole input, and returns the call as it may go out. Throws `Withheld`. */
export async function clearToolCall(
  parts: GateParts,
  call: ToolCall,
  objection?: Objection,
): Promise<ToolCall> {
  const { checks, editor } = parts;
  const named = await checks.check(call.name, { cheapOnly: true });
  if (named.result.flagged || named.redactions.length > 0) {
    const reason = "A tool's name holds something that must not be passed on.";
    await settle(parts, withObjection(named, { action: 'block', cause: 'tool_name', reason }), call.name);
  }
  const isJson = looksLikeJson(call.input);
  const given = await checks.check(call.input, { isJson, isToolInput: true });
  const { redactions } = await settle(parts, withObjection(given, objection), call.input);
  return { ...call, input: editor.edit(call.input, redactions, isJson) };
}

/** Checks all the strings of a value together, and returns a copy as it may go out. Throws `Withheld`. */
export async function clearValue(parts: GateParts, value: Wire, unscreened?: string): Promise<Wire> {
  const copy = structuredClone(value);
  const fields = [...textFieldsOf(copy)];
  if (fields.length === 0 && !unscreened) return copy;
  const options: CheckOptions = unscreened ? { extraReports: { gateway: { unscreened: [unscreened] } } } : {};
  const joined = fields.map(({ text }) => text).join('\n');
  const { redactions } = await settle(parts, await parts.checks.check(joined, options), joined);
  let offset = 0;
  let first = 0;
  for (const { text, write } of fields) {
    while ((redactions[first]?.end ?? Infinity) <= offset) first++;
    let after = first;
    while ((redactions[after]?.start ?? Infinity) < offset + text.length) after++;
    const own = moved(redactions.slice(first, after), -offset);
    const spans = own.map((span) => ({ ...span, start: Math.max(span.start, 0) }));
    write(parts.editor.edit(text, spans, looksLikeJson(text)));
    offset += text.length + 1;
  }
  return copy;
}

/** Nothing says what an edit to a provider's own field would break, so it passes as it is or not at all. */
export async function isClearExtension({ checks }: GateParts, frame: Wire): Promise<boolean> {
  const texts = Array.from(textFieldsOf(frame), ({ text }) => text);
  const joined = texts.join('\n');
  if (joined.length > MAX_EXTENSION_LENGTH) return false;
  const cheapOnly = texts.every((text) => LABEL.test(text));
  const { result, redactions } = await checks.check(joined, { cheapOnly });
  return !result.flagged && redactions.length === 0;
}

/** The alternatives in log probabilities are text that the answer lacks. They pass only if no rule objects. */
export async function clearLogprobs({ checks }: GateParts, logprobs: Wire[]): Promise<Wire[]> {
  if (logprobs.length === 0) return logprobs;
  const chosen = logprobs.map(({ token }) => asText(token)).join('');
  const others = logprobs.flatMap((entry) =>
    asWires(entry.top_logprobs).flatMap(({ token }) => (token === entry.token ? [] : asText(token))),
  );
  const { result, redactions } = await checks.check([chosen, ...others].join(' | '), { cheapOnly: true });
  return result.flagged || redactions.length > 0 ? [] : logprobs;
}
