import { isStricter } from '../../policy/actions.js';
import type { Recorded, Session } from '../../screening/session.js';
import type { Verdict } from '../../screening/verdict.js';
import { mergeSpans } from '../../text/merge-spans.js';
import { absorb, screeningFailed } from '../verdicts.js';
import type { AnswerChecks } from './answer-checks.js';

type Findings = Verdict['redactions'];

/** The checked text of one part, with spans in its own offsets. */
export interface Passage {
  text: string;
  findings: Findings;
  redactions: Findings;
}

/** Gathers the verdicts on an answer's pieces into its one decision. */
export interface AnswerRecord {
  addPassage(): Passage;
  /** Counts a verdict, and returns the one to act on. Throws `screening_failed` where it failed closed. */
  count(verdict: Verdict, text: string): Promise<Verdict>;
  /** Records the decision, once. */
  close(): Promise<Recorded>;
}

export interface AnswerRecordOptions {
  session: Session;
  checks: AnswerChecks;
  id?: string | undefined;
  parentId?: string | undefined;
}

export function moved(spans: Findings, by: number): Findings {
  return spans.map((span) => ({ ...span, start: span.start + by, end: span.end + by }));
}

function joinPassages(passages: Passage[]): Passage {
  const joined: Passage = { text: '', findings: [], redactions: [] };
  for (const { text, findings, redactions } of passages) {
    if (text && joined.text) joined.text += '\n\n';
    for (const finding of moved(findings, joined.text.length)) joined.findings.push(finding);
    for (const span of moved(redactions, joined.text.length)) joined.redactions.push(span);
    joined.text += text;
  }
  return joined;
}

export function createAnswerRecord({ session, checks, id, parentId }: AnswerRecordOptions): AnswerRecord {
  const { context } = checks;
  const passages: Passage[] = [];
  let total: Verdict | undefined;
  let closing: Promise<Recorded> | undefined;

  async function record(): Promise<Recorded> {
    const verdict = total ?? (await session.screen('', { ...context, sources: undefined }));
    const { text, findings, redactions } = joinPassages(passages);
    const { text: _masked, ...result } = verdict.result;
    const whole = { ...verdict, redactions: mergeSpans(redactions), result: { ...result, findings } };
    return session.record({ id, parentId, text, context, verdict: whole });
  }

  return {
    addPassage() {
      const passage: Passage = { text: '', findings: [], redactions: [] };
      passages.push(passage);
      return passage;
    },
    async count(given, text) {
      // Where the policy waits for a reviewer, the piece gets a decision of its own, and the answer can go on.
      const waits = given.result.action === 'escalate' && session.policy.settings.review.wait;
      const verdict = waits
        ? (await session.record({ parentId, text, context, verdict: given })).verdict
        : given;
      if (!total) total = verdict;
      else if (isStricter(verdict.result.action, total.result.action)) total = absorb(verdict, total);
      else total = absorb(total, verdict);
      if (verdict.failedClosed) throw screeningFailed('answer');
      return verdict;
    },
    close() {
      closing ??= record();
      return closing;
    },
  };
}
