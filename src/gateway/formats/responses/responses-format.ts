import { z } from 'zod';
import { SluiceError } from '../../../errors.js';
import { asText, asWire, asWires, type Wire } from '../../wire.js';
import {
  type ContentReader,
  contentSchema,
  createContentReader,
  originOf,
  withParagraph,
} from '../read-content.js';
import type { WireFormat } from '../wire-format.js';
import { createResponsesReader, readWholeResponse } from './responses-reader.js';
import { createResponsesWriter } from './responses-writer.js';

function readItem(reader: ContentReader, item: Wire, turn: number): void {
  const type = asText(item.type) || 'message';
  const model = originOf('assistant', turn);
  const tool = originOf('tool', turn);
  if (type === 'message') {
    reader.content(item, 'content', originOf(item.role, turn));
    // The SDK's helpers add parsed copies, which would carry the values that were just masked.
    for (const part of asWires(item.content)) delete part.parsed;
  } else if (type === 'function_call') {
    reader.text(item, 'arguments', model, { isJson: true });
    delete item.parsed_arguments;
  } else if (type === 'tool_search_output' || type === 'additional_tools') reader.definitions(item.tools);
  else if (type.endsWith('_output')) reader.content(item, 'output', tool);
  else if (type === 'image_generation_call') reader.text(item, 'revised_prompt', model);
  else reader.strings(item, /search|mcp/.test(type) ? tool : model);
}

/** OpenAI's Responses. */
export const responsesFormat: WireFormat = {
  api: 'openai',
  path: '/responses',
  summary: 'Responses, guarded',
  requestSchema: z.looseObject({
    instructions: z.string().nullish(),
    input: z
      .union([z.string(), z.array(z.looseObject({ content: contentSchema.nullish() }))], {
        error: 'must be a string or a list of items',
      })
      .optional(),
  }),
  refuseUnguardable(body, { personal_data }) {
    if (body.background) {
      const message = 'A background response is fetched later, past the guard. Ask for it in the foreground.';
      throw new SluiceError('invalid_request', message, { param: 'background' });
    }
    const param = ['previous_response_id', 'conversation'].find((key) => body[key]);
    if (param && personal_data.restore) {
      const message =
        'This policy restores placeholders, and cannot tell those of turns that it does not see. Send the whole conversation in `input`.';
      throw new SluiceError('invalid_request', message, { param });
    }
  },
  readRequest(body) {
    const reader = createContentReader();
    const items = asWires(body.input);
    reader.definitions(body.tools);
    reader.text(body, 'instructions', originOf('system', 0));
    reader.text(body, 'input', originOf('user', 0));
    for (const [turn, item] of items.entries()) readItem(reader, item, turn);
    const variables = asWire(asWire(body.prompt).variables);
    for (const name of Object.keys(variables))
      reader.content(variables, name, originOf('user', Math.max(items.length - 1, 0)));
    return reader.parts;
  },
  addPreamble(body, preamble) {
    body.instructions = withParagraph(body.instructions, preamble);
  },
  createStreamReader: createResponsesReader,
  readWhole: readWholeResponse,
  createWriter: createResponsesWriter,
};
