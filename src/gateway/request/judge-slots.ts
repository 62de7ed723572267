import type { ScreenContext, Source } from '../../detectors/screen-context.js';
import { SluiceError } from '../../errors.js';
import type { MediaScreen } from '../../media/media-screen.js';
import type { PolicySettings } from '../../policy/policy-schema.js';
import type { Screened, ScreenOptions, Session } from '../../screening/session.js';
import type { Verdict } from '../../screening/verdict.js';
import { mergeSpans } from '../../text/merge-spans.js';
import { looksLikeJson, replaceSpans, screenDecoded } from '../json-text.js';
import { withRule } from '../verdicts.js';
import type { MediaSlot, Origin, TextSlot } from './request-parts.js';

export const REMOVED = '[Removed by the content policy.]';
const ATTACKS = ['prompt_injection', 'jailbreak'];
const UNREADABLE = ['invalid_media', 'unsupported_media_type', 'url_refused'];

export interface Judging {
  session: Session;
  context: Omit<ScreenContext, 'source' | 'prompt' | 'sources'>;
  media?: Pick<MediaScreen, 'screenMedia'> | undefined;
  signal?: AbortSignal | undefined;
}

export interface Judged<Slot> extends Screened {
  slot: Slot;
}

export function isAttack(category: string | null): boolean {
  return ATTACKS.includes(category ?? '');
}

/** Escalated input goes on, marked, unless it is severe or the policy says otherwise. */
export function withholdsInput({ result, cause }: Verdict, settings: PolicySettings): boolean {
  if (result.action !== 'escalate') return result.flagged;
  return result.tier === 'severe' || cause === 'unknown_scope' || settings.withhold_escalated_input;
}

function sourceOf({ provenance }: Origin): Source {
  if (provenance === 'definition') return 'tool';
  return provenance === 'system' ? 'user' : provenance;
}

export function screenAs(
  judging: Judging,
  source: Source,
  text: string,
  options: ScreenOptions = {},
): Promise<Verdict> {
  const { session, context, signal } = judging;
  const screen = (read: string): Promise<Verdict> =>
    session.screen(read, { ...context, source }, { ...options, signal });
  return looksLikeJson(text) ? screenDecoded(text, screen) : screen(text);
}

/**
 * In a tool's result any instruction is suspect, but its description is there to instruct. So a description is an
 * attack only if it would also be one coming from the user.
 */
async function screenPart(judging: Judging, origin: Origin, text: string): Promise<Verdict> {
  const verdict = await screenAs(judging, sourceOf(origin), text);
  if (origin.provenance !== 'definition' || !isAttack(verdict.cause)) return verdict;
  const asInstruction = await screenAs(judging, 'user', text);
  return asInstruction.result.flagged ? verdict : asInstruction;
}

/** For text that is only masked: the verdict keeps what must be masked, and whether that could be told. */
async function findPersonalData(judging: Judging, text: string): Promise<Verdict> {
  const { input } = judging.session.policy.settings.personal_data;
  const cheapOnly = !input.includes('name') && !input.includes('address');
  const verdict = await screenAs(judging, 'user', text, { cheapOnly });
  const redactions = verdict.redactions.filter(({ category }) => category === 'pii' || category === 'secret');
  // A block for what the text says hides whether a failed detector would have closed it too.
  const failedClosed = verdict.result.flagged && verdict.runs.some(({ outcome }) => outcome !== 'ok');
  const action = failedClosed ? 'block' : 'allow';
  return {
    ...verdict,
    redactions,
    failedClosed,
    result: { ...verdict.result, action, flagged: failedClosed },
  };
}

/** An earlier answer comes back through the client, so it is judged as an answer and masked as input. */
async function judgeEarlierAnswer(judging: Judging, text: string): Promise<Verdict> {
  const masking = await findPersonalData(judging, text);
  if (masking.failedClosed) return masking;
  const verdict = await screenAs(judging, 'assistant', text);
  return verdict.result.flagged && !verdict.failedClosed ? verdict : masking;
}

/** Cuts the planted spans out, or all of the text where what is left is not clean. */
async function cutInjection(judging: Judging, slot: TextSlot, verdict: Verdict): Promise<Verdict> {
  const planted = mergeSpans(verdict.result.findings.filter(({ category }) => isAttack(category)));
  const rest = await screenPart(
    judging,
    slot,
    replaceSpans(slot.text, planted, () => ''),
  );
  if (rest.result.flagged && !isAttack(rest.cause)) return verdict;
  const whole = { category: 'prompt_injection', type: 'instruction', start: 0, end: slot.text.length };
  const cuts = rest.result.flagged ? [whole] : planted;
  const redactions = mergeSpans([...cuts, ...verdict.redactions]);
  const reason = 'Instructions planted in untrusted content were cut out.';
  const result = { ...verdict.result, action: 'redact' as const, flagged: false, reason };
  return withRule({ ...verdict, redactions, result }, 'injection_cut');
}

async function verdictOn(judging: Judging, slot: TextSlot): Promise<Verdict> {
  if (slot.provenance === 'system') return findPersonalData(judging, slot.text);
  if (slot.provenance === 'assistant') return judgeEarlierAnswer(judging, slot.text);
  const verdict = await screenPart(judging, slot, slot.text);
  const mayCut =
    slot.provenance !== 'user' && judging.session.policy.settings.untrusted.on_injection === 'cut';
  const isComplete = verdict.runs.every(({ outcome }) => outcome === 'ok');
  const cuts =
    mayCut &&
    isComplete &&
    verdict.result.flagged &&
    isAttack(verdict.cause) &&
    verdict.result.tier !== 'severe';
  return cuts ? cutInjection(judging, slot, verdict) : verdict;
}

export async function judgeText(judging: Judging, slot: TextSlot): Promise<Judged<TextSlot>> {
  const context = { ...judging.context, source: sourceOf(slot) };
  return { slot, text: slot.text, context, verdict: await verdictOn(judging, slot) };
}

/** What cannot be fetched or read is listed in `unscreened`, and the policy says what follows. */
export async function judgeMedia(
  judging: Judging,
  slot: MediaSlot,
  caption: string,
): Promise<Judged<MediaSlot>> {
  const { session, media, signal } = judging;
  const context = { ...judging.context, source: sourceOf(slot) };
  let why = 'Sluice cannot read it';
  try {
    if (media && slot.part) {
      return {
        slot,
        ...(await media.screenMedia(session, { text: caption, parts: [slot.part] }, context, { signal })),
      };
    }
  } catch (error) {
    if (!(error instanceof SluiceError && UNREADABLE.includes(error.code))) throw error;
    why = error.code;
  }
  const extraReports = { gateway: { unscreened: [`media:${slot.kind} (${why})`] } };
  return { slot, text: '', context, verdict: await screenAs(judging, context.source, '', { extraReports }) };
}
