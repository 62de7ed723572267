import { once } from 'node:events';
import { SluiceError } from '../../errors.js';
import { createGuard, type Guard } from '../../library/create-guard.js';
import { describeOutcome, type Outcome } from './describe-outcome.js';
import { mapInOrder } from './map-in-order.js';
import { createProgressBar } from './progress-bar.js';
import type { ScanOptions } from './scan-command.js';
import { inputsOf, itemsOf, type ScanItem } from './scan-items.js';

const EXIT = { clean: 0, flagged: 1, error: 2 };
/** Enough to keep the model busy, and few enough that a record does not spend its deadline in the queue. */
const IN_FLIGHT = 4;

async function screenItem(
  guard: Guard,
  { content, ...place }: ScanItem,
  { source }: ScanOptions,
): Promise<Outcome> {
  try {
    const result =
      typeof content === 'string'
        ? await guard.screen(content, { source })
        : await guard.screenMedia({ parts: [{ source: content }] }, { source });
    return { ...place, ...result };
  } catch (error) {
    const { code, message } =
      error instanceof SluiceError
        ? error
        : new SluiceError('internal_error', 'Screening failed unexpectedly.');
    return { ...place, error: { code, message } };
  }
}

/** A file's clean records would bury the few that matter. */
function isWorthALine(outcome: Outcome): boolean {
  return (
    'error' in outcome ||
    outcome.line === undefined ||
    outcome.action !== 'allow' ||
    outcome.unscreened.length > 0
  );
}

/** Screens every input, prints the results in order, and returns the exit code. */
export async function runScan(argumentList: string[], options: ScanOptions): Promise<number> {
  const inputs = inputsOf(argumentList, options.file);
  const guard = await createGuard({ policy: options.policy, config: options.config });
  const progress = createProgressBar(process.stderr);
  const totals = { scanned: 0, flagged: 0, failed: 0 };
  let share: number | undefined;
  function onProgress(bytes: number, total: number): void {
    share = total > 0 ? Math.min(1, bytes / total) : undefined;
  }

  try {
    for (const input of inputs) {
      const items = itemsOf(input, options, onProgress);
      for await (const outcome of mapInOrder(items, IN_FLIGHT, (item) => screenItem(guard, item, options))) {
        totals.scanned++;
        if ('error' in outcome) totals.failed++;
        else if (outcome.flagged) totals.flagged++;
        if (options.json || isWorthALine(outcome)) {
          progress.clear();
          const hasRoom = process.stdout.write(`${describeOutcome(outcome, options.json ?? false)}\n`);
          if (!hasRoom) await once(process.stdout, 'drain');
        }
        if (outcome.line !== undefined) progress.show(totals.scanned, share);
      }
    }
  } finally {
    progress.clear();
    await guard.close();
  }

  if (!options.json) {
    console.error(
      `${totals.scanned} scanned, ${totals.flagged} flagged${totals.failed > 0 ? `, ${totals.failed} failed` : ''}`,
    );
  }
  if (totals.failed > 0) return EXIT.error;
  return totals.flagged > 0 ? EXIT.flagged : EXIT.clean;
}
