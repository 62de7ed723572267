import { unit } from '../../statistics/vectors.js';
import { windowRanges } from '../classifier/windows.js';
import type { ShippedEncoder } from '../shipped-encoder.js';

const TEXT_TOKENS = 126;

/** Unit vectors for each text: one, or one for each window of a long text. */
export async function embed(
  texts: string[],
  encoder: ShippedEncoder,
  signal?: AbortSignal,
): Promise<Float32Array[][]> {
  const { tokenize, idOf } = await encoder.tokenizer();
  const windows = texts.map((text) => {
    const { ids } = tokenize(text);
    return windowRanges(ids.length, TEXT_TOKENS, 0).map(({ start, end }) => ({
      ids: [idOf('[CLS]'), ...ids.slice(start, end), idOf('[SEP]')],
    }));
  });
  const vectors = await encoder.run(windows.flat(), signal);
  let taken = 0;
  return windows.map((own) => {
    taken += own.length;
    return vectors.slice(taken - own.length, taken).map(unit);
  });
}
