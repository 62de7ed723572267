import type { MediaPart } from '../../media/media-part.js';
import type { TextField } from '../wire.js';

/** Who wrote a part of a request. `definition` is a tool's description or schema. */
export type Provenance = 'system' | 'user' | 'assistant' | 'retrieved' | 'tool' | 'definition';

export interface Origin {
  provenance: Provenance;
  /** The index of its message. */
  turn: number;
}

export interface TextSlot extends Origin, TextField {
  /** It must stay JSON, so it is never wrapped, and `{}` stands in for it when it is removed. */
  isJson?: boolean;
  /** A title, or text that citations count offsets in, is screened but not wrapped. */
  isBare?: boolean;
}

export interface MediaSlot extends Origin {
  /** Missing where the content is out of reach, as with a file id, or of a kind that nothing reads. */
  part: MediaPart | undefined;
  kind: string;
  /** Puts a text in its place. */
  replace(text: string): void;
}

/** A request in no particular wire format. Writing to a slot changes the request that it came from. */
export interface RequestParts {
  texts: TextSlot[];
  media: MediaSlot[];
}

export function isUntrusted({ provenance }: Origin): boolean {
  return provenance === 'retrieved' || provenance === 'tool';
}

/**
 * The first turn that is being asked now: the last message of the user or a tool, with the other results of the
 * same round of calls. Earlier turns are history, which can be removed but never blocks.
 */
export function firstCurrentTurn({ texts, media }: RequestParts): number {
  const slots = [...texts, ...media]
    .filter(({ provenance }) => provenance !== 'system' && provenance !== 'definition')
    .sort((first, second) => first.turn - second.turn);
  let index = slots.findLastIndex(({ provenance }) => provenance !== 'assistant');
  while (slots[index]?.provenance === 'tool' && slots[index - 1]?.provenance === 'tool') index--;
  return slots[index]?.turn ?? 0;
}
