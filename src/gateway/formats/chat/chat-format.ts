import { z } from 'zod';
import { SluiceError } from '../../../errors.js';
import type { RequestParts } from '../../request/request-parts.js';
import { asWire, asWires, isWire, type Wire } from '../../wire.js';
import { addPreambleMessage, contentSchema, createContentReader, originOf } from '../read-content.js';
import type { WireFormat } from '../wire-format.js';
import { createChatReader, DONE, readWholeChat } from './chat-reader.js';
import { createChatWriter } from './chat-writer.js';

const MAX_CHOICES = 128;

function readRequest(body: Wire): RequestParts {
  const reader = createContentReader();
  reader.definitions(body.tools);
  reader.definitions(body.functions);
  for (const [turn, message] of asWires(body.messages).entries()) {
    const origin = originOf(message.role, turn);
    reader.content(message, 'content', origin);
    for (const key of ['refusal', 'reasoning', 'reasoning_content']) reader.text(message, key, origin);
    reader.strings(message.annotations, origin);
    for (const call of [...asWires(message.tool_calls), { function: message.function_call }] as Wire[]) {
      const called = asWire(call.function);
      // Some servers take the arguments parsed.
      if (isWire(called.arguments)) reader.json(called, 'arguments', origin);
      else reader.text(called, 'arguments', origin, { isJson: true });
      reader.text(asWire(call.custom), 'input', origin);
      // The SDK's helpers add a parsed copy, which would carry the values that were just masked.
      delete called.parsed_arguments;
    }
    delete message.parsed;
  }
  reader.content(asWire(body.prediction), 'content', originOf('assistant', 0));
  return reader.parts;
}

/** OpenAI's Chat Completions. */
export const chatFormat: WireFormat = {
  api: 'openai',
  path: '/chat/completions',
  summary: 'Chat Completions, guarded',
  terminator: DONE,
  requestSchema: z.looseObject({
    messages: z.array(z.looseObject({ role: z.string(), content: contentSchema.nullish() })).min(1),
    n: z.int().min(1).max(MAX_CHOICES).nullish(),
  }),
  refuseUnguardable({ modalities }) {
    if (!Array.isArray(modalities) || !modalities.includes('audio')) return;
    throw new SluiceError('invalid_request', 'Sluice cannot guard spoken answers. Ask for text.', {
      param: 'modalities',
    });
  },
  readRequest,
  addPreamble(body, preamble) {
    body.messages = addPreambleMessage(asWires(body.messages), preamble);
  },
  createStreamReader: createChatReader,
  readWhole: readWholeChat,
  createWriter: createChatWriter,
};
