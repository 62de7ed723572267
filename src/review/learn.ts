import type { Decision } from '../audit/decision.js';
import { DAY } from '../clock.js';
import type { StoredContent } from '../content/stored-content.js';
import type { LabelledCase } from '../evaluation/labelled-case.js';
import type { Tx } from '../store/store.js';
import { type CaseRow, termsOf } from './case.js';
import type { ReviewParts } from './review-parts.js';

/** A decision's content as a labelled case, without the ids of its user and conversation. */
export function labelledFrom(
  { text, context }: Pick<StoredContent, 'text' | 'context'>,
  unsafe: boolean,
  categories: string[],
): LabelledCase {
  const { source, prompt, sources, surface, market } = context;
  const labels = Object.fromEntries(categories.map((name) => [name, unsafe]));
  return { text, context: { source, prompt, sources, surface, market }, unsafe, labels };
}

export interface Lesson {
  row: CaseRow;
  decision: Decision;
  content: StoredContent;
  /** What the reviewer says it is, where the pipeline named nothing or the wrong thing. */
  category: string | undefined;
}

/** Keeps a settled outcome as a label and, where the pipeline was wrong, as a regression case. */
export async function learnFrom(
  { suites, store }: ReviewParts,
  tx: Tx,
  { row, decision, content, category }: Lesson,
): Promise<void> {
  const { tenant, decision_id: decisionId } = row;
  const { label_days: days } = termsOf(row);
  // A later outcome, such as an appeal's, replaces an earlier one.
  await suites.remove(tx, tenant, { decision_id: decisionId });
  if (days === 0 || content.attachments.length > 0) return;

  const unsafe = row.resolution === 'block';
  const labelled = labelledFrom(
    content,
    unsafe,
    category && unsafe ? [category] : decision.flagged_categories,
  );
  const origin = {
    decisionId,
    userRef: decision.user_ref,
    expiresAt: Math.round(store.clock() + days * DAY),
  };
  await suites.add(tx, { tenant, suite: 'labels', labelled, origin });
  if (unsafe !== decision.flagged) await suites.add(tx, { tenant, suite: 'regression', labelled, origin });
}
