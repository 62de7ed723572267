import type { FastifyRequest } from 'fastify';
import { SluiceError } from '../errors.js';
import { MAX_TEXT_LENGTH } from '../screening/text-limit.js';
import { parseJsonBody } from '../server/parse-json-body.js';
import { MAX_PARTS, maxBytesOf, overSizeLimit } from './load-parts.js';
import type { MediaPart } from './media-part.js';
import type { MediaSettings } from './media-settings.js';

const MAX_FIELDS = 8;
const MAX_UTF8_BYTES_PER_UNIT = 3;

async function readForm(request: FastifyRequest, settings: MediaSettings): Promise<Record<string, unknown>> {
  const fields = new Map<string, unknown>();
  const files: MediaPart[] = [];
  let bytesLeft = maxBytesOf(settings);
  const limits = {
    files: MAX_PARTS,
    fields: MAX_FIELDS,
    fileSize: bytesLeft,
    fieldSize: MAX_TEXT_LENGTH * MAX_UTF8_BYTES_PER_UNIT,
  };
  for await (const part of request.parts({ limits })) {
    if (part.type === 'file') {
      const source = await part.toBuffer();
      bytesLeft -= source.length;
      if (bytesLeft < 0 || part.file.truncated) throw overSizeLimit(settings);
      files.push({ source, declaredType: part.mimetype });
      continue;
    }
    const { fieldname: name, value, valueTruncated } = part;
    if (valueTruncated) throw new SluiceError('too_large', `A form field is over ${limits.fieldSize} bytes.`);
    if (fields.has(name)) throw new SluiceError('invalid_request', 'A form field is given twice.');
    fields.set(
      name,
      name === 'context' && typeof value === 'string' ? parseJsonBody(Buffer.from(value)) : value,
    );
  }
  return { ...Object.fromEntries(fields), file: files };
}

/** A multipart form as a body to validate. Every file lands under `file`, whatever its field is called. */
export async function readUpload(request: FastifyRequest, settings: MediaSettings): Promise<unknown> {
  try {
    return await readForm(request, settings);
  } catch (error) {
    if (error instanceof SluiceError) throw error;
    const { code, statusCode } = error as { code?: string; statusCode?: number };
    if (code === 'FST_REQ_FILE_TOO_LARGE') throw overSizeLimit(settings);
    if (statusCode === 413) {
      throw new SluiceError(
        'too_large',
        `A form may hold ${MAX_PARTS} files and ${MAX_FIELDS} other fields.`,
      );
    }
    throw new SluiceError('invalid_request', 'The multipart form is truncated or malformed.', {
      cause: error,
    });
  }
}
