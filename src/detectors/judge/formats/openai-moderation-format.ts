import { z } from 'zod';
import { OPENAI_CATEGORIES } from '../../categories.js';
import type { JudgeSettings } from '../judge-settings.js';
import { partsOf } from './completions.js';
import { type Format, malformedAnswer } from './format.js';
import { scoreRulings } from './rulings.js';

const replySchema = z.object({
  results: z.tuple([
    z.object({
      // Older models give null for the categories that they lack.
      categories: z.record(z.string(), z.boolean().nullable()),
      category_applied_input_types: z.record(z.string(), z.array(z.string())).optional(),
    }),
  ]),
});

/** Reads the endpoint's own verdicts: its scores are on another scale than the policy's thresholds. */
export function openAiModerationFormat({ model }: JudgeSettings): Format {
  return {
    exchangesFor(question) {
      const { text, image } = question;
      const asked = OPENAI_CATEGORIES.filter((name) => name in question.categories);
      if (asked.length === 0) return [];
      return [
        {
          path: 'moderations',
          body: { model, input: image ? partsOf(text, image) : text },
          read(reply) {
            const result = replySchema.safeParse(reply).data?.results[0];
            if (!result) throw malformedAnswer();
            const covered = asked.filter(
              (name) =>
                typeof result.categories[name] === 'boolean' &&
                (!image || result.category_applied_input_types?.[name]?.includes('image')),
            );
            return scoreRulings(question, {
              covered,
              violated: covered.filter((name) => result.categories[name]),
            });
          },
        },
      ];
    },
  };
}
