export type MediaKind = 'image' | 'audio' | 'video';

/** One picture or recording, however it arrived. Its format is read from its bytes. */
export interface MediaPart {
  /** The bytes, a `data:` URL, or an `http(s)` URL to fetch. */
  source: Uint8Array | string;
  /** What the sender says it is: a kind such as `image`, or a media type such as `image/png`. */
  declaredType?: string | undefined;
  /** The `part` of its findings. By default, its place among the media. */
  index?: number | undefined;
}

/** Where a segment belongs in a live stream. */
export interface StreamPosition {
  id: string;
  /** By default the segment follows the latest one. */
  startMs?: number | undefined;
}

/** A caption and its media, which get one verdict. */
export interface MediaInput {
  text: string;
  parts: MediaPart[];
  stream?: StreamPosition | undefined;
}
