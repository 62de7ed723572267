import { z } from 'zod';
import { unsettledFrom } from '../detectors/unsettled-tail.js';
import { chatFormat } from '../gateway/formats/chat/chat-format.js';
import { firstCurrentTurn, type RequestParts, type TextSlot } from '../gateway/request/request-parts.js';
import { asText, asWire, asWires, isWire, type Wire } from '../gateway/wire.js';
import { checkAnswer, checkRequest, type HookCall } from './hook-call.js';

const objects = z.array(z.looseObject({})).nullish();

export const liteLlmRequestSchema = z.looseObject({
  input_type: z.enum(['request', 'response']),
  request_data: z.looseObject({}).nullish(),
  texts: z.array(z.string()).nullish(),
  images: z.array(z.string()).nullish(),
  structured_messages: objects,
  tools: objects,
  tool_calls: objects,
  additional_provider_specific_params: z.looseObject({}).nullish(),
});

export const liteLlmReplySchema = z.object({
  action: z.enum(['NONE', 'BLOCKED', 'GUARDRAIL_INTERVENED']),
  blocked_reason: z.string().optional(),
  texts: z.array(z.string()).optional(),
  stream_holdback_chars: z.array(z.int()).optional(),
  decision_id: z.string(),
});

type LiteLlmRequest = z.output<typeof liteLlmRequestSchema>;
type LiteLlmReply = z.output<typeof liteLlmReplySchema>;

/** LiteLLM takes changes to `texts` alone. */
const CANNOT_CHANGE =
  'A tool call, a description or an attachment holds something that must not be passed on.';

function replyFor(
  decision_id: string,
  refusal: string | undefined,
  before: string[],
  texts: string[],
): LiteLlmReply {
  if (refusal !== undefined) return { action: 'BLOCKED', blocked_reason: refusal, decision_id };
  const isChanged = texts.some((text, index) => text !== before[index]);
  return isChanged ? { action: 'GUARDRAIL_INTERVENED', texts, decision_id } : { action: 'NONE', decision_id };
}

/** The messages say who wrote each of `texts`. A text that is in none of them counts as the user's latest. */
function readRequest(body: LiteLlmRequest, texts: string[], onUnchangeable: () => void): RequestParts {
  const messages = body.structured_messages ?? [{ role: 'assistant', tool_calls: body.tool_calls }];
  const parts = chatFormat.readRequest({ messages, tools: body.tools });
  const latest = { provenance: 'user', turn: firstCurrentTurn(parts) } as const;
  const places = new Map<string, number[]>();
  for (const [index, text] of texts.entries())
    places
      .set(text, places.get(text) ?? [])
      .get(text)
      ?.push(index);
  const writeAt =
    (index: number) =>
    (text: string): void => {
      texts[index] = text;
    };
  const slots = parts.texts.map((slot): TextSlot => {
    const index = places.get(slot.text)?.shift();
    return { ...slot, write: index === undefined ? onUnchangeable : writeAt(index) };
  });
  for (const [text, indexes] of places) {
    for (const index of text ? indexes : []) slots.push({ ...latest, text, write: writeAt(index) });
  }
  const images = (body.images ?? []).map((image) => {
    const source = /^(?:https?|data):/i.test(image) ? image : `data:;base64,${image}`;
    return { ...latest, kind: 'image', part: { source } };
  });
  const media = parts.media.length > 0 ? parts.media : images;
  return { texts: slots, media: media.map((slot) => ({ ...slot, replace: onUnchangeable })) };
}

async function onRequest(call: HookCall, body: LiteLlmRequest): Promise<LiteLlmReply> {
  const before = body.texts ?? [];
  const texts = [...before];
  let unchangeable: string | undefined;
  const parts = readRequest(body, texts, () => {
    unchangeable = CANNOT_CHANGE;
  });
  const { decisionId, refusal } = await checkRequest(call, parts);
  return replyFor(decisionId, refusal ?? unchangeable, before, texts);
}

function inputOf(call: Wire): string {
  const { arguments: json, input } = asWire(call.function ?? call.custom);
  return isWire(json) ? JSON.stringify(json) : asText(json ?? input);
}

async function onResponse(call: HookCall, body: LiteLlmRequest): Promise<LiteLlmReply> {
  const before = body.texts ?? [];
  const messages: Wire[] = [...before.map((content) => ({ content })), { tool_calls: body.tool_calls }];
  const request = { messages: body.structured_messages };
  const { decisionId, refusal, cleared } = await checkAnswer(call, {
    request,
    reply: { choices: messages.map((message) => ({ message })) },
  });
  const after = asWires(cleared.choices).map(({ message }) => asWire(message));
  const inputsOf = (calls: unknown): string => JSON.stringify(asWires(calls).map(inputOf));
  const unchangeable =
    inputsOf(after.at(-1)?.tool_calls) === inputsOf(body.tool_calls) ? undefined : CANNOT_CHANGE;
  const texts = before.map((_text, index) => asText(after[index]?.content));
  const reply = replyFor(decisionId, refusal ?? unchangeable, before, texts);
  if (reply.action === 'BLOCKED') return reply;
  // The texts may be a stream so far, whose end could still turn into a card number or a blocked term.
  return {
    ...reply,
    stream_holdback_chars: texts.map(
      (text) => text.length - unsettledFrom(text, call.session.policy.settings),
    ),
  };
}

export function answerLiteLlm(call: HookCall, body: LiteLlmRequest): Promise<LiteLlmReply> {
  return body.input_type === 'request' ? onRequest(call, body) : onResponse(call, body);
}
