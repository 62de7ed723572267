import { TextDecoder } from 'node:util';
import { SluiceError } from '../errors.js';
import { chooseEncoding, type DecodeOptions, SNIFFED_BYTES } from './choose-encoding.js';

type Decode = (bytes: Uint8Array, isLast: boolean) => string;

function countLineBreaks(text: string): number {
  return text.split('\n').length - 1;
}

function strictDecoder(encoding: string): TextDecoder {
  try {
    return new TextDecoder(encoding, { fatal: true });
  } catch (cause) {
    const message = `Unknown encoding "${encoding}". Use a name such as utf-8, windows-1252 or shift_jis.`;
    throw new SluiceError('invalid_encoding', message, { cause });
  }
}

function createDecoder(head: Uint8Array, options: DecodeOptions): Decode {
  const encoding = chooseEncoding(head, options);
  const decoder = strictDecoder(encoding);
  let line = 1;
  return function decode(bytes, isLast) {
    try {
      // Always as a stream: otherwise some versions of Node read windows-1252 as Latin-1.
      const text = decoder.decode(bytes, { stream: true }) + (isLast ? decoder.decode() : '');
      line += countLineBreaks(text);
      return text;
    } catch (cause) {
      // A chunk may begin in the middle of a character, which is not the fault.
      const lenient = new TextDecoder(encoding).decode(bytes).replace(/^\ufffd+/, '');
      line += countLineBreaks(lenient.slice(0, Math.max(0, lenient.indexOf('\ufffd'))));
      const fix =
        'Save it as UTF-8, or name its encoding where the command takes one, as in --encoding windows-1252.';
      const message = `${options.name ?? 'The file'}, line ${line}: not valid ${encoding.toUpperCase()}. ${fix}`;
      throw new SluiceError('invalid_encoding', message, { cause });
    }
  };
}

/** Decodes UTF-8, UTF-16 with or without a byte-order mark, or a named encoding. Throws `invalid_encoding`. */
export function decodeText(bytes: Uint8Array, options: DecodeOptions = {}): string {
  return createDecoder(bytes, options)(bytes, true);
}

/** `decodeText` for input of any length. */
export async function* decodeChunks(
  chunks: AsyncIterable<Uint8Array>,
  options: DecodeOptions,
): AsyncGenerator<string> {
  let head = Buffer.alloc(0);
  let decode: Decode | undefined;
  for await (const chunk of chunks) {
    if (decode) {
      yield decode(chunk, false);
      continue;
    }
    head = Buffer.concat([head, chunk]);
    if (head.length < SNIFFED_BYTES) continue;
    decode = createDecoder(head, options);
    yield decode(head, false);
  }
  yield decode ? decode(new Uint8Array(), true) : decodeText(head, options);
}
