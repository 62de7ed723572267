import { CHANNELS, type Pixels, shrink } from '../image/pixels.js';
import { HASH_BITS, HASH_BYTES, type HashBytes } from './hash-bits.js';

export interface Pdq {
  hash: HashBytes;
  /** The hashes of the picture turned and mirrored in all eight ways, its own among them. */
  orientations: HashBytes[];
  /** From 0 to 100. A featureless picture scores low, and its hash is mostly noise. */
  quality: number;
}

const MAX_SIDE = 512;
const GRID = 64;
const FREQUENCIES = 16;
const BLUR_PASSES = 2;
const LUMA = [0.299, 0.587, 0.114] as const;
const GRADIENT_PER_QUALITY_POINT = 90;

/** The discrete cosine basis without its constant term. Its scale does not matter to a median. */
const BASIS = Array.from({ length: FREQUENCIES }, (_, frequency) =>
  Float32Array.from({ length: GRID }, (_, at) =>
    Math.cos((Math.PI / 2 / GRID) * (frequency + 1) * (2 * at + 1)),
  ),
);

/** Box-blurs each row, and returns the columns as rows, so that a second call does the other direction. */
function blurRows(values: Float32Array, width: number): Float32Array {
  const height = values.length / width;
  const window = Math.ceil(width / (2 * GRID));
  const ahead = Math.floor(window / 2);
  const turned = new Float32Array(values.length);
  for (let row = 0; row < height; row++) {
    for (let column = 0; column < width; column++) {
      const first = Math.max(column + ahead - window + 1, 0);
      const last = Math.min(column + ahead, width - 1);
      let sum = 0;
      for (let at = first; at <= last; at++) sum += values[row * width + at] ?? 0;
      turned[column * height + row] = sum / (last - first + 1);
    }
  }
  return turned;
}

/** The picture's brightness, smoothed by a tent filter and sampled on a 64 by 64 grid. */
async function lumaGrid(pixels: Pixels): Promise<Float32Array[]> {
  const { data, info } = await shrink(pixels, MAX_SIDE).raw().toBuffer({ resolveWithObject: true });
  const { width, height } = info;
  let luma: Float32Array = new Float32Array(width * height);
  for (let pixel = 0; pixel < luma.length; pixel++) {
    const at = pixel * CHANNELS;
    luma[pixel] = LUMA[0] * (data[at] ?? 0) + LUMA[1] * (data[at + 1] ?? 0) + LUMA[2] * (data[at + 2] ?? 0);
  }
  for (let pass = 0; pass < BLUR_PASSES; pass++) luma = blurRows(blurRows(luma, width), height);
  const centre = (cell: number, side: number): number => Math.floor(((cell + 0.5) * side) / GRID);
  return Array.from({ length: GRID }, (_, row) =>
    Float32Array.from(
      { length: GRID },
      (_, column) => luma[centre(row, height) * width + centre(column, width)] ?? 0,
    ),
  );
}

function qualityOf(grid: Float32Array[]): number {
  const percent = (difference: number): number => Math.abs(Math.trunc((difference * 100) / 255));
  let gradient = 0;
  for (const [row, values] of grid.entries()) {
    for (const [column, value] of values.entries()) {
      gradient += percent(value - (values[column + 1] ?? value));
      gradient += percent(value - (grid[row + 1]?.[column] ?? value));
    }
  }
  return Math.min(100, Math.floor(gradient / GRADIENT_PER_QUALITY_POINT));
}

/** Transforms each row, and returns the columns as rows. */
function transformRows(rows: Float32Array[]): Float32Array[] {
  return BASIS.map((wave) =>
    Float32Array.from(rows, (row) => row.reduce((sum, value, at) => sum + value * (wave[at] ?? 0), 0)),
  );
}

/** Mirroring a picture negates its odd frequencies, and transposing it transposes them all. */
function hashOf(spectrum: Float32Array[], orientation: number): HashBytes {
  const [flipsRows, flipsColumns, transposes] = [orientation & 1, orientation & 2, orientation & 4];
  const sign = (flips: number, index: number): number => (flips && index % 2 === 0 ? -1 : 1);
  const values = Float32Array.from({ length: HASH_BITS }, (_, bit) => {
    const [row, column] = [Math.floor(bit / FREQUENCIES), bit % FREQUENCIES];
    const value = transposes ? spectrum[column]?.[row] : spectrum[row]?.[column];
    return (value ?? 0) * sign(flipsRows, row) * sign(flipsColumns, column);
  });
  const median = values.toSorted()[HASH_BITS / 2 - 1] ?? 0;
  const byteFrom = (firstBit: number): number =>
    values
      .subarray(firstBit, firstBit + 8)
      .reduceRight((byte, value) => byte * 2 + Number(value > median), 0);
  return Uint8Array.from({ length: HASH_BYTES }, (_, byte) => byteFrom(byte * 8)).reverse();
}

/** PDQ, the perceptual hash that Meta published and that shared hash lists use. */
export async function pdq(pixels: Pixels): Promise<Pdq> {
  const grid = await lumaGrid(pixels);
  const spectrum = transformRows(transformRows(grid));
  return {
    hash: hashOf(spectrum, 0),
    orientations: Array.from({ length: 8 }, (_, orientation) => hashOf(spectrum, orientation)),
    quality: qualityOf(grid),
  };
}
