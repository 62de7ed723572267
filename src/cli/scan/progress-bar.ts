const WIDTH = 24;
const REDRAW_MS = 100;
const CLEAR_LINE = '\r\u001b[K';

export interface ProgressBar {
  /** `share` is from 0 to 1, or undefined where the input's size is unknown. */
  show(count: number, share: number | undefined): void;
  clear(): void;
}

/** Draws only on a terminal. */
export function createProgressBar(stream: Pick<NodeJS.WriteStream, 'isTTY' | 'write'>): ProgressBar {
  let drawnAt = -Infinity;
  let isShown = false;
  return {
    show(count, share) {
      if (!stream.isTTY || performance.now() - drawnAt < REDRAW_MS) return;
      drawnAt = performance.now();
      isShown = true;
      const filled = '█'.repeat(Math.round((share ?? 0) * WIDTH)).padEnd(WIDTH, '░');
      const bar = share === undefined ? '' : `${filled} ${Math.floor(share * 100)}%  `;
      stream.write(`${CLEAR_LINE}${bar}${count} scanned`);
    },
    clear() {
      if (isShown) stream.write(CLEAR_LINE);
      isShown = false;
    },
  };
}
