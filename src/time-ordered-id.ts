import { randomUUID } from 'node:crypto';

const VERSION_7 = /^[0-9a-f]{8}-[0-9a-f]{4}-7[0-9a-f]{3}-[0-9a-f]{4}-[0-9a-f]{12}$/;
const MAX_TIME = 2 ** 48 - 1;
const MAX_COUNTER = 0xfff;

let lastTime = 0;
let counter = 0;

/** Sorts before every id of this millisecond, and after every earlier one. */
export function idPrefixAt(time: number): string {
  const hex = Math.min(Math.max(Math.floor(time), 0), MAX_TIME)
    .toString(16)
    .padStart(12, '0');
  return `${hex.slice(0, 8)}-${hex.slice(8)}`;
}

/** A version 7 UUID. Ids sort by time, so indexes grow at one end and a span of time is a range of ids. */
export function timeOrderedId(time: number = Date.now()): string {
  counter = time === lastTime ? Math.min(counter + 1, MAX_COUNTER) : 0;
  lastTime = time;
  return `${idPrefixAt(time)}-7${counter.toString(16).padStart(3, '0')}${randomUUID().slice(18)}`;
}

export function isTimeOrderedId(id: string): boolean {
  return VERSION_7.test(id);
}

export function timeOfId(id: string): number {
  return Number.parseInt(id.slice(0, 8) + id.slice(9, 13), 16);
}
