import { SluiceError } from '../errors.js';
import { createUntrustedFetch } from '../network/untrusted-fetch.js';
import { identifyFormat, type MediaFormat } from './identify-format.js';
import type { MediaPart } from './media-part.js';
import type { MediaSettings } from './media-settings.js';
import { readAtMost } from './read-at-most.js';

export interface LoadedPart extends MediaFormat {
  index: number;
  bytes: Uint8Array;
}

export const MAX_PARTS = 100;
const DATA_URL = /^data:([^,;]{0,200})(?:;[^,;]{1,200}){0,4};base64,/i;

export function maxBytesOf(settings: MediaSettings): number {
  return Math.floor(settings.max_megabytes * 2 ** 20);
}

export function overSizeLimit({ max_megabytes: limit }: MediaSettings): SluiceError {
  return new SluiceError('too_large', `The media are over the limit of ${limit} MB for one request.`);
}

/** Says which part an error is about. */
export function blame(index: number, error: unknown): never {
  if (!(error instanceof SluiceError)) throw error;
  const { code, message, retryAfterSeconds } = error;
  throw new SluiceError(code, `Part ${index}: ${message}`, {
    param: 'input',
    retryAfterSeconds,
    cause: error,
  });
}

function readDataUrl(url: string): { bytes: Uint8Array; type: string } {
  const [prefix, type = ''] = DATA_URL.exec(url) ?? [];
  const base64 = url.slice(prefix?.length);
  // Node stops at the first padding sign, where another decoder may read on.
  if (!prefix || /[^\w+/=\s-]|=\s*[^=\s]/.test(base64)) {
    throw new SluiceError(
      'invalid_media',
      'The data is not valid base64. A data URL begins like data:image/png;base64,',
    );
  }
  return { bytes: Buffer.from(base64, 'base64'), type };
}

/** Gets the bytes of each part and tells their format, under the limits of one request. */
export function createPartLoader(
  settings: MediaSettings,
): (parts: MediaPart[], signal?: AbortSignal) => Promise<LoadedPart[]> {
  const fetchUntrusted = createUntrustedFetch({ allowedHosts: settings.allowed_hosts });

  async function download(url: string, maxBytes: number, left: AbortSignal | undefined): Promise<Uint8Array> {
    const seconds = settings.fetch_timeout_seconds;
    const deadline = AbortSignal.timeout(Math.ceil(seconds * 1000));
    try {
      const reply = await fetchUntrusted(url, {
        signal: AbortSignal.any(left ? [deadline, left] : [deadline]),
      });
      if (!reply.ok || !reply.body) {
        await reply.body?.cancel();
        throw new SluiceError('invalid_media', `The URL answered with status ${reply.status}.`);
      }
      const bytes = await readAtMost(reply.body, maxBytes);
      if (!bytes) throw overSizeLimit(settings);
      return bytes;
    } catch (error) {
      if (error instanceof SluiceError || left?.aborted) throw error;
      const why = deadline.aborted ? ` within ${seconds} seconds` : '';
      throw new SluiceError('invalid_media', `The URL could not be fetched${why}.`, { cause: error });
    }
  }

  async function load(
    { source, declaredType }: MediaPart,
    maxBytes: number,
    signal: AbortSignal | undefined,
  ): Promise<Omit<LoadedPart, 'index'>> {
    let read: { bytes: Uint8Array; type?: string };
    if (typeof source !== 'string') read = { bytes: source };
    else if (/^data:/i.test(source)) read = readDataUrl(source);
    else read = { bytes: await download(source, maxBytes, signal) };
    if (read.bytes.length > maxBytes) throw overSizeLimit(settings);
    return { ...identifyFormat(read.bytes, declaredType ?? read.type), bytes: read.bytes };
  }

  return async function loadParts(parts, signal) {
    if (parts.length > MAX_PARTS) {
      throw new SluiceError('too_large', `A request may hold ${MAX_PARTS} media parts.`, { param: 'input' });
    }
    const loaded: LoadedPart[] = [];
    let bytesLeft = maxBytesOf(settings);
    for (const [place, part] of parts.entries()) {
      const index = part.index ?? place;
      const file = await load(part, bytesLeft, signal).catch((error) => blame(index, error));
      bytesLeft -= file.bytes.length;
      loaded.push({ ...file, index });
    }
    return loaded;
  };
}
