import fc from 'fast-check';
import { expect, it } from 'vitest';
import { windowRanges } from './windows.js';

it('covers every token with windows that fit and overlap', () => {
  const overlap = 24;
  fc.assert(
    fc.property(fc.nat(20_000), fc.integer({ min: 93, max: 126 }), (tokenCount, room) => {
      const ranges = windowRanges(tokenCount, room, overlap);
      expect(ranges[0].start).toBe(0);
      expect(ranges.at(-1).end).toBe(tokenCount);
      expect(ranges.every(({ start, end }) => end - start <= room)).toBe(true);
      expect(ranges.slice(1).every(({ start }, index) => ranges[index].end - start >= overlap)).toBe(true);
    }),
    { seed: 1 },
  );
});
