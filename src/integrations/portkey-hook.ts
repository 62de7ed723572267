import { z } from 'zod';
import { chatFormat } from '../gateway/formats/chat/chat-format.js';
import { messagesFormat } from '../gateway/formats/messages/messages-format.js';
import { createContentReader, originOf } from '../gateway/formats/read-content.js';
import { responsesFormat } from '../gateway/formats/responses/responses-format.js';
import type { WireFormat } from '../gateway/formats/wire-format.js';
import type { RequestParts } from '../gateway/request/request-parts.js';
import { asText, asWires, type Wire } from '../gateway/wire.js';
import { checkAnswer, checkRequest, type HookCall, type HookOutcome } from './hook-call.js';

const sideSchema = z.looseObject({ json: z.looseObject({}).nullish(), text: z.string().nullish() });

export const portkeyRequestSchema = z.looseObject({
  eventType: z.enum(['beforeRequestHook', 'afterRequestHook']),
  requestType: z.string().nullish(),
  request: sideSchema,
  response: sideSchema.nullish(),
  metadata: z.looseObject({}).nullish(),
});

const replacement = z.object({ json: z.looseObject({}) }).optional();

export const portkeyReplySchema = z.object({
  verdict: z.boolean().describe('True means pass.'),
  data: z.object({ decision_id: z.string(), reason: z.string().optional() }),
  transformedData: z.object({ request: replacement, response: replacement }).optional(),
});

type PortkeyRequest = z.output<typeof portkeyRequestSchema>;
type PortkeyReply = z.output<typeof portkeyReplySchema>;

const FORMATS = new Map([
  ['messages', messagesFormat],
  ['createModelResponse', responsesFormat],
]);

function replyFor(
  { decisionId, refusal }: HookOutcome,
  transformedData?: PortkeyReply['transformedData'],
): PortkeyReply {
  return {
    verdict: refusal === undefined,
    data: { decision_id: decisionId, reason: refusal },
    transformedData,
  };
}

/** A completion has a `prompt`, and an embedding an `input`. With neither, there is only the hook's own `text`. */
function readRequest(format: WireFormat, json: Wire, request: Wire): RequestParts {
  if (format !== chatFormat || json.messages) return format.readRequest(json);
  const reader = createContentReader();
  const user = originOf('user', 0);
  for (const key of ['prompt', 'input']) {
    reader.text(json, key, user);
    reader.strings(json[key], user);
  }
  if (reader.parts.texts.length === 0) reader.text(request, 'text', user);
  return reader.parts;
}

async function beforeRequest(
  call: HookCall,
  format: WireFormat,
  { request }: PortkeyRequest,
): Promise<PortkeyReply> {
  const json = request.json ?? {};
  const before = JSON.stringify(json);
  const { text } = request;
  const outcome = await checkRequest(call, readRequest(format, json, request));
  // Portkey takes changes to the body alone, so it would send its own text as it was.
  if (request.text !== text)
    return replyFor({ ...outcome, refusal: call.session.policy.settings.safe_message });
  return replyFor(outcome, JSON.stringify(json) === before ? undefined : { request: { json } });
}

async function afterRequest(call: HookCall, format: WireFormat, body: PortkeyRequest): Promise<PortkeyReply> {
  const request = body.request.json ?? {};
  const json = body.response?.json ?? {};
  const choices = asWires(json.choices);
  if (choices.some(({ message }) => message) || (format !== chatFormat && (json.content || json.output))) {
    const { cleared, isChanged, ...outcome } = await checkAnswer(call, { request, reply: json, format });
    return replyFor(outcome, isChanged || outcome.refusal ? { response: { json: cleared } } : undefined);
  }
  const texts = choices.length > 0 ? choices.map(({ text }) => asText(text)) : [body.response?.text ?? ''];
  const reply = { choices: texts.map((content) => ({ message: { content } })) };
  const { isChanged, decisionId, refusal } = await checkAnswer(call, { request, reply });
  // There is no body of a known shape to put the masked text in.
  return replyFor({
    decisionId,
    refusal: refusal ?? (isChanged ? call.session.policy.settings.safe_message : undefined),
  });
}

export function answerPortkey(call: HookCall, body: PortkeyRequest): Promise<PortkeyReply> {
  const format = FORMATS.get(body.requestType ?? '') ?? chatFormat;
  return (body.eventType === 'beforeRequestHook' ? beforeRequest : afterRequest)(call, format, body);
}
