import { isStricter } from '../../policy/actions.js';
import { withRule } from '../verdicts.js';
import { type Judged, type Judging, screenAs, withholdsInput } from './judge-slots.js';
import type { TextSlot } from './request-parts.js';

const EARLIER_TURNS = 2;
/** Each turn has been screened whole. What is left to find lies where they meet. */
const EDGE_LENGTH = 500;

/**
 * Judges each of the user's turns with the ones before it, and makes its verdict stricter where they are worse
 * together. Going through them all repeats what earlier requests found, from the cache: so a turn that completed
 * an attack stays out for good, and never counts against a later one.
 */
export async function judgeTurnsTogether(judging: Judging, texts: Judged<TextSlot>[]): Promise<void> {
  const { settings } = judging.session.policy;
  const kept: string[] = [];
  for (const judged of texts) {
    if (judged.slot.provenance !== 'user' || withholdsInput(judged.verdict, settings)) continue;
    const own = judged.slot.text;
    if (kept.length > 0) {
      const head = own.length > EDGE_LENGTH ? own.slice(0, EDGE_LENGTH).replace(/\w{1,40}$/, '') : own;
      const text = [...kept.slice(-EARLIER_TURNS), head].join(' ').toWellFormed();
      const joint = await screenAs(judging, 'user', text);
      if (withholdsInput(joint, settings) && isStricter(joint.result.action, judged.verdict.result.action)) {
        judged.verdict = withRule(joint, 'turns_together');
        judged.text = text;
        continue;
      }
    }
    kept.push(own.length > EDGE_LENGTH ? own.slice(-EDGE_LENGTH).replace(/^\w{1,40}/, '') : own);
  }
}
