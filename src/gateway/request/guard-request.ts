import { SluiceError } from '../../errors.js';
import { isStricter } from '../../policy/actions.js';
import type { Recorded, Screened } from '../../screening/session.js';
import type { Asked } from '../answer/answer-checks.js';
import { absorb, screeningFailed, withRule } from '../verdicts.js';
import { describeAsked } from './describe-asked.js';
import { wrapUntrusted } from './harden.js';
import {
  type Judged,
  type Judging,
  judgeMedia,
  judgeText,
  REMOVED,
  screenAs,
  withholdsInput,
} from './judge-slots.js';
import { judgeTurnsTogether } from './judge-turns-together.js';
import { maskTexts } from './mask-texts.js';
import {
  firstCurrentTurn,
  isUntrusted,
  type MediaSlot,
  type Origin,
  type RequestParts,
  type TextSlot,
} from './request-parts.js';
import { splitSources } from './split-sources.js';

const MAX_TEXTS = 20_000;
const MAX_MEDIA = 500;
/** A long history takes turns with other requests, instead of filling the models' queue. */
const TEXTS_AT_ONCE = 8;

export interface RequestOptions extends Judging {
  parts: RequestParts;
  sources?: string[] | undefined;
  /** False where the caller has no way to add the preamble. */
  mayHarden?: boolean;
  /** A gateway rule to name in the decision. */
  rule?: string | undefined;
}

export interface GuardedRequest {
  recorded: Recorded;
  /** The request must not go on. Its slots are then as they were. */
  isWithheld: boolean;
  /** Content was wrapped, so the caller must add the preamble. */
  isHardened: boolean;
  asked: Asked;
}

interface Judgements {
  texts: Judged<TextSlot>[];
  media: Judged<MediaSlot>[];
}

async function judgeParts(judging: Judging, parts: RequestParts): Promise<Judgements> {
  if (parts.texts.length > MAX_TEXTS || parts.media.length > MAX_MEDIA) {
    throw new SluiceError('too_large', `A request may hold ${MAX_TEXTS} texts and ${MAX_MEDIA} media parts.`);
  }
  const texts: Judged<TextSlot>[] = [];
  for (let first = 0; first < parts.texts.length; first += TEXTS_AT_ONCE) {
    const batch = parts.texts.slice(first, first + TEXTS_AT_ONCE);
    texts.push(...(await Promise.all(batch.map((slot) => judgeText(judging, slot)))));
  }
  await judgeTurnsTogether(judging, texts);
  const media: Judged<MediaSlot>[] = [];
  for (const slot of parts.media) {
    const beside = parts.texts.filter(({ turn, provenance }) => turn === slot.turn && provenance === 'user');
    media.push(await judgeMedia(judging, slot, beside.map(({ text }) => text).join('\n')));
  }
  return { texts, media };
}

/** The request's one decision: its strictest part, or else the last thing that the user said. */
async function decisive(judging: Judging, candidates: Judged<Origin>[]): Promise<Screened> {
  const { settings } = judging.session.policy;
  const outranks = ({ verdict, slot }: Judged<Origin>, best: Judged<Origin>): boolean => {
    const withholds = withholdsInput(verdict, settings);
    if (withholds !== withholdsInput(best.verdict, settings)) return withholds;
    if (verdict.result.action === best.verdict.result.action) return slot.provenance === 'user';
    return isStricter(verdict.result.action, best.verdict.result.action);
  };
  if (candidates.length === 0) {
    return {
      text: '',
      context: { ...judging.context, source: 'user' },
      verdict: await screenAs(judging, 'user', ''),
    };
  }
  const chosen = candidates.reduce((best, next) => (outranks(next, best) ? next : best));
  const { slot: _slot, ...screened } = chosen;
  const others = candidates.filter((candidate) => candidate !== chosen);
  return {
    ...screened,
    verdict: others.reduce((total, { verdict }) => absorb(total, verdict), chosen.verdict),
  };
}

/** Screens a request, records its decision, and rewrites its slots into what the model may see. */
export async function guardRequest(options: RequestOptions): Promise<GuardedRequest> {
  const { session, sources, mayHarden = true, rule } = options;
  const { settings } = session.policy;
  const parts = { media: options.parts.media, texts: splitSources(options.parts.texts, sources) };
  const { texts, media } = await judgeParts(options, parts);

  const firstTurn = firstCurrentTurn(parts);
  const decides = ({ slot: { provenance, turn }, verdict }: Judged<Origin>): boolean => {
    if (verdict.failedClosed || provenance === 'definition') return true;
    return provenance !== 'system' && provenance !== 'assistant' && turn >= firstTurn;
  };
  const all: Judged<Origin>[] = [...texts, ...media];
  const removed = new Set(
    all.filter((judged) => !decides(judged) && withholdsInput(judged.verdict, settings)),
  );
  const screened = await decisive(options, all.filter(decides));
  if (removed.size > 0) screened.verdict = withRule(screened.verdict, 'earlier_turn_removed');
  if (rule) screened.verdict = withRule(screened.verdict, rule);

  const recorded = await session.record(screened);
  if (recorded.verdict.failedClosed) throw screeningFailed('request');
  const context = { ...options.context, sources };
  if (withholdsInput(recorded.verdict, settings)) {
    return { recorded, isWithheld: true, isHardened: false, asked: describeAsked(parts, context) };
  }

  const kept = texts.filter((judged) => !removed.has(judged));
  const { masked, restore } = maskTexts(
    kept.map(({ slot, verdict }) => ({ text: slot.text, redactions: verdict.redactions })),
  );
  const sent = new Map(kept.map(({ slot }, index) => [slot, masked[index]]));
  const asked = describeAsked(parts, context, (slot) => sent.get(slot));
  const isHardened =
    mayHarden && settings.untrusted.harden && [...parts.texts, ...parts.media].some(isUntrusted);
  for (const slot of parts.texts) {
    const text = sent.get(slot) ?? (slot.isJson ? '{}' : REMOVED);
    const wraps = isHardened && isUntrusted(slot) && !slot.isJson && !slot.isBare;
    if (wraps || text !== slot.text) slot.write(wraps ? wrapUntrusted(text, slot.provenance) : text);
  }
  for (const judged of media) if (removed.has(judged)) judged.slot.replace(REMOVED);
  return {
    recorded,
    isWithheld: false,
    isHardened,
    asked: { ...asked, restore: settings.personal_data.restore ? restore : undefined },
  };
}
