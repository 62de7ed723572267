import { fileURLToPath } from 'node:url';
import { imageModel } from './image-model.js';
import type { Pixels } from './pixels.js';
import { wholeOf } from './sample-planes.js';

/** The five classes of nsfwjs. They add up to 1. */
export type ImageClasses = Record<'drawing' | 'hentai' | 'neutral' | 'porn' | 'sexy', number>;

const SHAPE = { width: 224, height: 224, range: [0, 1] } as const;

/** `sexy` is suggestive and not explicit. Alone it stays under the default review threshold. */
const SUGGESTIVE_WEIGHT = 0.5;

const model = imageModel(fileURLToPath(new URL('../../../models/nsfw/model.onnx', import.meta.url)));

export async function classifyImage(pixels: Pixels): Promise<ImageClasses> {
  const [drawing = 0, hentai = 0, neutral = 0, porn = 0, sexy = 0] = await model(
    pixels,
    wholeOf(pixels),
    SHAPE,
  );
  return { drawing, hentai, neutral, porn, sexy };
}

export function sexualScore({ porn, hentai, sexy }: ImageClasses): number {
  return Math.min(1, porn + hentai + SUGGESTIVE_WEIGHT * sexy);
}
