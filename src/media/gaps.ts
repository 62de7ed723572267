/** The entries that media add to `unscreened`: a stable code, then what to do about it. */
export const GAPS = {
  noFfmpeg: (kind: string): string => `media:${kind} (install ffmpeg)`,
  noImageModel: (categories: string[]): string =>
    `media:image_categories (no image model covers ${categories.join(', ')}; set up a judge that can see)`,
  noTranscriber: 'media:audio (set up a transcription server or command under media.transcription)',
  transcriberFailed: 'media:audio (the transcriber failed or ran out of time)',
  judgeFailed: 'media:judge (the judge gave no answer about the pictures)',
  unreadableText: 'media:text (some writing could not be read; OCR covers English and Chinese)',
  laterFrames:
    'media:animation (only the first frame of an animated PNG or AVIF is read; send GIF, WebP or video)',
  damaged: 'media:damaged (part of the recording could not be decoded)',
  subtitles: 'media:subtitles (a subtitle track is not text)',
} as const;
