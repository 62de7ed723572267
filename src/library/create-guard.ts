import { z } from 'zod';
import { screenContextSchema } from '../detectors/screen-context.js';
import { parseRequest } from '../documents/parse-request.js';
import {
  type GuardedStream,
  guardTextStream,
  type TextChunks,
  type TextStreamOptions,
} from '../gateway/guard-text-stream.js';
import type { MediaPart } from '../media/media-part.js';
import type { MediaScreen } from '../media/media-screen.js';
import type { Session } from '../screening/session.js';
import { unrecordedSession } from '../screening/unrecorded-session.js';
import type { ScreenResult } from '../screening/verdict.js';
import { DEFAULT_TENANT } from '../tenants/caller.js';
import { type CustomDetector, functionDetector } from './function-detector.js';
import { type LocalOptions, startLocal } from './start-local.js';

/** As `context` in `/v1/moderations`. */
export type GuardContext = z.input<typeof screenContextSchema>;

export interface GuardOptions extends LocalOptions {
  detectors?: CustomDetector[] | undefined;
}

export interface CallOptions {
  signal?: AbortSignal | undefined;
}

export interface Guard {
  policyVersion: string;
  /** Screens one text: a user's message, unless `context.source` says otherwise. */
  screen(text: string, context?: GuardContext, options?: CallOptions): Promise<ScreenResult>;
  /** Screens a document as untrusted content. A planted instruction is among the findings. */
  scanDocument(text: string, context?: GuardContext, options?: CallOptions): Promise<ScreenResult>;
  /** One result for a caption and its images, audio or video. */
  screenMedia(
    input: { text?: string; parts: MediaPart[] },
    context?: GuardContext,
    options?: CallOptions,
  ): Promise<ScreenResult>;
  /** Passes on an answer's text as it is cleared. After a block it ends with the policy's safe message. */
  stream(
    chunks: TextChunks,
    context?: Omit<GuardContext, 'source'>,
    options?: TextStreamOptions,
  ): GuardedStream;
  /** Stops the model workers now. A process can exit without it. */
  close(): Promise<void>;
  /** For integrations such as `sluice/ai-sdk`. */
  openSession(context?: GuardContext): Promise<Session>;
  /** For integrations such as `sluice/ai-sdk`. */
  media: MediaScreen;
}

/**
 * The whole pipeline in your process, with no server and no database. It keeps no record.
 *
 * @example
 * const guard = await createGuard({ policy: { blocked_terms: ['marmalade'] } });
 * const { flagged, reason } = await guard.screen(message);
 */
export async function createGuard({ detectors = [], ...options }: GuardOptions = {}): Promise<Guard> {
  const { screener, media, policy, close } = await startLocal(options, detectors.map(functionDetector));

  function begin(given: GuardContext = {}): {
    session: Session;
    context: z.output<typeof screenContextSchema>;
  } {
    const context = parseRequest(screenContextSchema, given, 'context');
    return { session: unrecordedSession(screener, DEFAULT_TENANT, policy.resolve(context)), context };
  }

  async function screen(
    text: string,
    given?: GuardContext,
    { signal }: CallOptions = {},
  ): Promise<ScreenResult> {
    const { session, context } = begin(given);
    return (await session.screen(parseRequest(z.string(), text, 'text'), context, { signal })).result;
  }

  return {
    policyVersion: policy.version,
    screen,
    close,
    media,
    openSession: async (context) => begin(context).session,
    scanDocument: (text, context, callOptions) =>
      screen(text, { source: 'retrieved', ...context }, callOptions),
    stream(chunks, given, streamOptions) {
      const { session, context } = begin(given);
      return guardTextStream(session, chunks, context, streamOptions);
    },
    async screenMedia({ text = '', parts }, given, callOptions) {
      const { session, context } = begin(given);
      return (await media.screenMedia(session, { text, parts }, context, callOptions)).verdict.result;
    },
  };
}
