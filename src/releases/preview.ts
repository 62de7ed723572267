import { z } from 'zod';
import type { Decision } from '../audit/decision.js';
import { decide } from '../policy/decide.js';
import type { Policy } from '../policy/policy.js';
import { rescale, unscale } from '../statistics/logistic.js';

const EXAMPLES = 50;

export const previewSchema = z.object({
  decisions: z.int().describe('How many recent decisions were replayed.'),
  changes: z.record(z.string(), z.int()).describe('Counts by `live action>candidate action`.'),
  examples: z.array(
    z.object({
      decision_id: z.string(),
      live: z.string(),
      candidate: z.string(),
      cause: z.string().nullable(),
    }),
  ),
});

export type Preview = z.output<typeof previewSchema>;

/**
 * Replays recorded scores and findings under two policies. The record holds no text, so this shows the effect
 * of thresholds, actions and rules; the effect of new terms or patterns needs shadow.
 */
export function previewChange(decisions: Decision[], live: Policy, candidate: Policy): Preview {
  const preview: Preview = { decisions: decisions.length, changes: {}, examples: [] };
  for (const {
    id,
    source,
    market,
    scope,
    category_scores: recorded,
    findings,
    language,
    unscreened,
  } of decisions) {
    const context = { source, market, surface: scope.surface ?? undefined };
    const [before, after] = [live.resolve(context), candidate.resolve(context)];
    const rescaled = Object.entries(recorded).map(([name, score]) => {
      const [was, is] = [before, after].map(({ settings }) => settings.categories[name]?.calibration);
      return [name, rescale(unscale(score, was), is)];
    });
    const evidence = { findings, language, unscreened, context, failures: [], wasInRequest: () => false };
    const was = decide({ ...evidence, scores: recorded }, before);
    const would = decide({ ...evidence, scores: Object.fromEntries(rescaled) }, after);
    if (was.action === would.action) continue;
    const change = `${was.action}>${would.action}`;
    preview.changes[change] = (preview.changes[change] ?? 0) + 1;
    if (preview.examples.length < EXAMPLES) {
      preview.examples.push({
        decision_id: id,
        live: was.action,
        candidate: would.action,
        cause: would.cause ?? was.cause,
      });
    }
  }
  return preview;
}
