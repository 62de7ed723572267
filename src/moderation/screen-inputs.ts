import type { ScreenContext } from '../detectors/screen-context.js';
import type { MediaInput } from '../media/media-part.js';
import type { MediaScreen } from '../media/media-screen.js';
import type { Screened, Session } from '../screening/session.js';

/** One request's texts go to the models this many at a time, so that a large batch cannot fill their queue. */
const AT_ONCE = 32;
const MEDIA_PENDING = { media: { unscreened: ['media:pending'] } };

export interface Screening {
  session: Session;
  media: MediaScreen;
  context: ScreenContext;
  signal?: AbortSignal | undefined;
  /** Run only the cheap stages, and leave media for later. */
  cheapOnly?: boolean;
}

async function screenInput(
  input: MediaInput,
  { session, media, context, signal, cheapOnly }: Screening,
): Promise<Screened> {
  const { text, parts } = input;
  if (parts.length > 0 && !cheapOnly) return media.screenMedia(session, input, context, { signal });
  const extraReports = parts.length > 0 ? MEDIA_PENDING : undefined;
  return { verdict: await session.screen(text, context, { signal, cheapOnly, extraReports }), text, context };
}

export async function screenInputs(inputs: MediaInput[], screening: Screening): Promise<Screened[]> {
  const screened: Screened[] = [];
  for (let start = 0; start < inputs.length; start += AT_ONCE) {
    screened.push(
      ...(await Promise.all(
        inputs.slice(start, start + AT_ONCE).map((input) => screenInput(input, screening)),
      )),
    );
  }
  return screened;
}
