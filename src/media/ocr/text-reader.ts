import type { Pixels } from '../image/pixels.js';
import { type Region, samplePlanes, type Vector } from '../image/sample-planes.js';
import { findLines } from './find-lines.js';
import { aspectOf, type Reading, readLine } from './read-line.js';

export interface PictureText {
  text: string;
  /** Something that looks like a line of text could not be read, as with a script that the model lacks. */
  hasUnreadable: boolean;
}

interface Line extends Reading {
  region: Region;
  readIn: Pixels;
}

/** Below this a line is read again upside down, and what is still below it is reported as unreadable. */
const SURE = 0.85;
const LEGIBLE = 0.5;
/** Shorter boxes are as often a pattern or a logo as they are words. */
const MIN_SENTENCE_ASPECT = 4;
const COMPARED_HEIGHT = 24;
/** Compression moves a pixel of an unchanged line by less than this share of the range. */
const MAX_NOISE = 0.15;

function dot([x, y]: Vector, [otherX, otherY]: Vector): number {
  return x * otherX + y * otherY;
}

function upsideDown({ origin, across, down }: Region): Region {
  return {
    origin: [origin[0] + across[0] + down[0], origin[1] + across[1] + down[1]],
    across: [-across[0], -across[1]],
    down: [-down[0], -down[1]],
  };
}

async function readEitherWayUp(pixels: Pixels, region: Region): Promise<Line> {
  const upright = { ...(await readLine(pixels, region)), region, readIn: pixels };
  if (upright.confidence >= SURE) return upright;
  const turned = {
    ...(await readLine(pixels, upsideDown(region))),
    region: upsideDown(region),
    readIn: pixels,
  };
  return turned.confidence > upright.confidence ? turned : upright;
}

/** Rows from top to bottom and each row from its start, as the longest line defines those directions. */
function inReadingOrder(lines: Line[]): string {
  const [longest] = lines.toSorted((first, second) => second.text.length - first.text.length);
  if (!longest) return '';
  const { across, down } = longest.region;
  const placed = lines.map(({ text, region }) => {
    const height = dot(region.down, down);
    const middle = dot(region.origin, down) + (height + dot(region.across, down)) / 2;
    return { text, middle, height: Math.abs(height), start: dot(region.origin, across) };
  });

  const rows: (typeof placed)[] = [];
  for (const line of placed.sort((first, second) => first.middle - second.middle)) {
    const row = rows.at(-1);
    const leader = row?.[0];
    if (leader && line.middle - leader.middle < Math.min(line.height, leader.height) / 2) row.push(line);
    else rows.push([line]);
  }
  return rows
    .map((row) => row.sort((first, second) => first.start - second.start).map(({ text }) => text))
    .map((texts) => texts.join(' '))
    .join('\n');
}

function isUnchanged(region: Region, before: Pixels, now: Pixels): boolean {
  const width = Math.ceil(COMPARED_HEIGHT * Math.max(aspectOf(region), 1));
  const shape = { width, height: COMPARED_HEIGHT, range: [0, 1] } as const;
  const [earlier, later] = [samplePlanes(before, region, shape), samplePlanes(now, region, shape)];
  return earlier.every((value, at) => Math.abs(value - (later[at] ?? 0)) < MAX_NOISE);
}

function isSamePlace(first: Region, second: Region): boolean {
  const apart = ([x, y]: Vector, [otherX, otherY]: Vector): number => Math.hypot(x - otherX, y - otherY);
  const tolerance = Math.hypot(...first.down) / 4;
  return apart(first.origin, second.origin) < tolerance && apart(first.across, second.across) < tolerance;
}

/** Reads the words in a run of frames, at any angle. A line that stays as it was is not read again. */
export function createTextReader(searchPixels: number): (pixels: Pixels) => Promise<PictureText> {
  let earlier: Line[] = [];
  return async function readText(pixels) {
    const lines: Line[] = [];
    for (const region of await findLines(pixels, searchPixels)) {
      const known = earlier.find(
        (line) => isSamePlace(line.region, region) && isUnchanged(line.region, line.readIn, pixels),
      );
      lines.push(known ?? (await readEitherWayUp(pixels, region)));
    }
    earlier = lines;
    return {
      text: inReadingOrder(lines.filter(({ confidence }) => confidence >= LEGIBLE)),
      hasUnreadable: lines.some(
        ({ confidence, region }) => confidence < SURE && aspectOf(region) >= MIN_SENTENCE_ASPECT,
      ),
    };
  };
}
