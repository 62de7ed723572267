/** Milliseconds since the epoch. Passed in, so that tests can move time. */
export type Clock = () => number;

export const MINUTE = 60_000;
export const HOUR = 60 * MINUTE;
export const DAY = 24 * HOUR;
export const WEEK = 7 * DAY;

export function isoTime(time: number): string {
  return new Date(time).toISOString();
}
