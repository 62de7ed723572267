import type { Scores } from '../../categories.js';
import type { Question } from './format.js';

export interface Rulings {
  /** The categories that the judge considered. */
  covered: readonly string[];
  violated?: readonly string[];
  unsure?: readonly string[];
}

function parentOf(category: string): string {
  return category.split('/')[0] ?? category;
}

/** Those of the question's categories that are among `names`, or are a kind of one of them. */
export function categoriesUnder({ categories }: Question, names: readonly string[]): string[] {
  return Object.keys(categories).filter((name) => names.includes(name) || names.includes(parentOf(name)));
}

/**
 * A ruling is 1 or 0, and doubt is the foot of the uncertain band. A ruling against a category does not clear
 * its sub-categories, since most guard models do not tell them apart.
 */
export function scoreRulings(
  { categories }: Question,
  { covered, violated = [], unsure = [] }: Rulings,
): Scores {
  const objections = [...violated, ...unsure];
  const scores: Scores = {};
  for (const [name, category] of Object.entries(categories)) {
    const hasBand = category.review_threshold < category.block_threshold;
    if (violated.includes(name)) scores[name] = 1;
    else if (unsure.includes(name) && hasBand) scores[name] = category.review_threshold;
    else if (covered.includes(name) && !objections.includes(name) && !objections.includes(parentOf(name))) {
      scores[name] = 0;
    }
  }
  return scores;
}
