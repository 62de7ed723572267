import type { Scores } from '../detectors/categories.js';
import type { MediaKind } from './media-part.js';

/** Words that were read or heard. In a recording or an animation they have times. */
export interface Passage {
  text: string;
  startMs?: number | undefined;
  endMs?: number | undefined;
}

export interface InspectedFrame extends Passage {
  sexual: number;
  /** For each of the operator's lists, how many bits away its nearest hash is. */
  hashDistances: number[];
  /** A JPEG for the judge and the reviewer. Frames that show nothing new have none. */
  preview?: Uint8Array | undefined;
}

/** What the media process found in one file. It holds no judgement, so any policy can use it. */
export interface Inspection {
  frames: InspectedFrame[];
  speech: Passage[];
  /** Entries for `unscreened`. */
  gaps: string[];
  durationMs: number;
  /** A JPEG of an image's first frame. */
  blurred?: Uint8Array | undefined;
}

/** One part of a request, ready to be judged. */
export interface InspectedPart extends Inspection {
  index: number;
  kind: MediaKind;
  /** What the judge made of its pictures, if it saw them. */
  judged?: Scores | undefined;
}
