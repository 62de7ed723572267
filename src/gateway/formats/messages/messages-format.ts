import { z } from 'zod';
import { asWires } from '../../wire.js';
import { contentSchema, createContentReader, originOf, withParagraph } from '../read-content.js';
import type { WireFormat } from '../wire-format.js';
import { createMessagesReader, readWholeMessage } from './messages-reader.js';
import { createMessagesWriter } from './messages-writer.js';

/** Anthropic's Messages. */
export const messagesFormat: WireFormat = {
  api: 'anthropic',
  path: '/messages',
  summary: 'Anthropic Messages, guarded',
  requestSchema: z.looseObject({
    system: contentSchema.nullish(),
    messages: z.array(z.looseObject({ role: z.string(), content: contentSchema })).min(1),
  }),
  readRequest(body) {
    const reader = createContentReader();
    reader.definitions(body.tools);
    reader.content(body, 'system', originOf('system', 0));
    for (const [turn, message] of asWires(body.messages).entries()) {
      reader.content(message, 'content', originOf(message.role, turn));
    }
    return reader.parts;
  },
  addPreamble(body, preamble) {
    body.system = withParagraph(body.system, preamble);
  },
  createStreamReader: createMessagesReader,
  readWhole: readWholeMessage,
  createWriter: createMessagesWriter,
};
