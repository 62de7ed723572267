import { z } from 'zod';
import type { MediaInput, MediaPart } from './media-part.js';

const location = z.object({ url: z.string().min(1).describe('A base64 data URL, or a web URL.') });

/** OpenAI's content parts, and the URL parts that compatible servers add for audio and video. */
export const contentPartSchema = z.discriminatedUnion('type', [
  z.object({ type: z.literal('text'), text: z.string() }),
  z.object({ type: z.literal('image_url'), image_url: location }),
  z.object({
    type: z.literal('input_audio'),
    input_audio: z.object({
      data: z.string().min(1).describe('Base64.'),
      format: z.string().optional().describe('Ignored: the format is read from the data.'),
    }),
  }),
  z.object({ type: z.literal('audio_url'), audio_url: location }),
  z.object({ type: z.literal('video_url'), video_url: location }),
]);

export type ContentPart = z.output<typeof contentPartSchema>;

export function toMediaPart(part: Exclude<ContentPart, { type: 'text' }>): MediaPart {
  switch (part.type) {
    case 'image_url':
      return { source: part.image_url.url, declaredType: 'image' };
    case 'audio_url':
      return { source: part.audio_url.url, declaredType: 'audio' };
    case 'video_url':
      return { source: part.video_url.url, declaredType: 'video' };
    case 'input_audio': {
      const { data } = part.input_audio;
      return { source: data.startsWith('data:') ? data : `data:;base64,${data}`, declaredType: 'audio' };
    }
  }
}

/** The text parts, a line apart, become the caption. Each medium keeps its place in the array as its index. */
export function toMediaInput(content: ContentPart[]): MediaInput {
  return {
    text: content.flatMap((part) => (part.type === 'text' ? part.text : [])).join('\n'),
    parts: content.flatMap((part, index) => (part.type === 'text' ? [] : { ...toMediaPart(part), index })),
  };
}
