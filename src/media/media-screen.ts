import type { Scores } from '../detectors/categories.js';
import type { ScreenContext } from '../detectors/screen-context.js';
import { parseRequest } from '../documents/parse-request.js';
import type { Attachment, Screened, Session } from '../screening/session.js';
import { attachmentsFor, blurredCopies, picturesOf } from './exhibits.js';
import { GAPS } from './gaps.js';
import { readHashList } from './hashes/read-hash-list.js';
import type { InspectedPart } from './inspection.js';
import { createInspector, type Inspector } from './inspector.js';
import { createLiveWindows } from './live-windows.js';
import { blame, createPartLoader } from './load-parts.js';
import type { MediaInput } from './media-part.js';
import { type MediaSettingsInput, mediaSettingsSchema } from './media-settings.js';
import { judgeTogether } from './verdict/judge-together.js';
import { hashEvidence } from './verdict/picture-evidence.js';
import type { WordsRequest } from './verdict/screen-words.js';

/** Scores pictures by the session's policy. It throws when it cannot answer. */
export type ImageJudge = (images: Attachment[], request: WordsRequest) => Promise<Scores>;

export interface MediaScreenOptions {
  settings?: MediaSettingsInput | undefined;
  transcriptionKey?: string | undefined;
  judge?: ImageJudge | undefined;
}

export interface MediaScreen {
  /** One verdict for a caption and its media, ready for `session.record`. Its `text` has their words too. */
  screenMedia(
    session: Session,
    input: MediaInput,
    context: ScreenContext,
    options?: { signal?: AbortSignal | undefined },
  ): Promise<Screened>;
  /** Reads the hash lists, so that a bad one is known at the start. It loads no model. */
  prepare(): Promise<void>;
  close(): Promise<void>;
}

/**
 * Screens images, audio and video. The work runs in child processes, which start on first use.
 *
 * @example
 * const media = createMediaScreen();
 * const { verdict } = await media.screenMedia(session, { text: caption, parts: [{ source: bytes }] }, context);
 */
export function createMediaScreen({
  transcriptionKey,
  judge,
  ...options
}: MediaScreenOptions = {}): MediaScreen {
  const settings = parseRequest(mediaSettingsSchema, options.settings ?? {}, 'media');
  const loadParts = createPartLoader(settings);
  const slide = createLiveWindows();
  let starting: Promise<Inspector> | undefined;

  function start(): Promise<Inspector> {
    starting ??= Promise.all(settings.hash_lists.map(({ file }) => readHashList(file))).then((hashLists) =>
      createInspector({ settings, transcriptionKey, hashLists }),
    );
    return starting;
  }

  async function askJudge(part: InspectedPart, request: WordsRequest): Promise<InspectedPart> {
    const policy = request.session.policy.settings;
    if (!judge || !policy.judge || part.frames.length === 0) return part;
    // A listed picture may be unlawful to pass on, so it never goes to another server.
    if (hashEvidence(part, settings.hash_lists, policy).findings.length > 0) return part;
    try {
      return { ...part, judged: await judge(picturesOf(part.frames), request) };
    } catch {
      request.signal?.throwIfAborted();
      return { ...part, gaps: [...part.gaps, GAPS.judgeFailed] };
    }
  }

  return {
    async screenMedia(session, { text: caption, parts, stream }, context, { signal } = {}) {
      const started = performance.now();
      const request = { session, caption, context, signal };
      const files = await loadParts(parts, signal);
      const inspector = await start();
      const inspected: InspectedPart[] = [];
      // One at a time, so that a request with many pictures takes turns with the others.
      for (const file of files) {
        const { index, kind } = file;
        const inspection = await inspector
          .inspect(file, { session, isLive: stream !== undefined, signal })
          .catch((error) => blame(index, error));
        inspected.push(await askJudge({ ...inspection, index, kind }, request));
      }

      const { window, own } = stream
        ? slide(session, stream, inspected)
        : { window: inspected, own: inspected };
      const { verdict, text } = await judgeTogether(window, settings.hash_lists, request);
      const blurred = blurredCopies(own, verdict);
      if (blurred) verdict.result.blurred = blurred;
      verdict.totalMs = performance.now() - started;
      const attachments = files.flatMap((file, at) =>
        own[at] ? attachmentsFor(file, own[at], verdict.result) : [],
      );
      return { verdict, text, context, attachments };
    },
    async prepare() {
      await start();
    },
    async close() {
      const inspector = await starting?.catch(() => undefined);
      await inspector?.close();
    },
  };
}
