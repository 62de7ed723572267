import { z } from 'zod';
import type { Passage } from '../inspection.js';

const replySchema = z.object({
  text: z.string().optional(),
  segments: z.array(z.object({ text: z.string(), start: z.number(), end: z.number() })).nullish(),
});

const TIME = String.raw`(?:\d{1,3}:)?\d\d:\d\d[.,]\d{3}`;
/** The timing of SRT and WebVTT, and of the lines that whisper and whisper.cpp print. */
const CUE = new RegExp(String.raw`^\[?(${TIME}) --> (${TIME})(?:\](.*))?`);
/** A line from pocketsphinx: word, start, end, confidence. */
const TIMED_WORD = /^(\S+?)(?:\(\d\))? (\d+\.\d+) (\d+\.\d+) \S+$/;
const NOT_A_WORD = /^[<[(+]/;
/** Words are joined into a passage until a pause of this length. */
const PAUSE_MS = 500;
const MAX_JOINED_LENGTH = 200;

function timed(text: string, startSeconds: number, endSeconds: number): Passage {
  return { text, startMs: Math.round(startSeconds * 1000), endMs: Math.round(endSeconds * 1000) };
}

function secondsOf(time = ''): number {
  return time.split(':').reduce((total, unit) => total * 60 + Number(unit.replace(',', '.')), 0);
}

function fromJson(output: string): Passage[] {
  const { text, segments } = replySchema.parse(JSON.parse(output));
  if (segments?.length) return segments.map((segment) => timed(segment.text, segment.start, segment.end));
  if (text === undefined && !segments) throw new Error('The reply holds no transcript.');
  return [{ text: text ?? '' }];
}

function fromCues(lines: string[]): Passage[] {
  const passages: Passage[] = [];
  for (const [at, line] of lines.entries()) {
    const cue = CUE.exec(line);
    const open = passages.at(-1);
    const isCueNumber = /^\d+$/.test(line) && CUE.test(lines[at + 1] ?? '');
    if (cue) passages.push(timed(cue[3] ?? '', secondsOf(cue[1]), secondsOf(cue[2])));
    else if (open && !isCueNumber) open.text += ` ${line}`;
  }
  return passages;
}

function fromTimedWords(lines: string[]): Passage[] {
  const passages: Passage[] = [];
  for (const line of lines) {
    const [, text, start, end] = TIMED_WORD.exec(line) ?? [];
    if (!text || NOT_A_WORD.test(text)) continue;
    const word = timed(text, Number(start), Number(end));
    const open = passages.at(-1);
    if (open && (word.startMs ?? 0) - (open.endMs ?? 0) < PAUSE_MS && open.text.length < MAX_JOINED_LENGTH) {
      open.text += ` ${text}`;
      open.endMs = word.endMs;
    } else passages.push(word);
  }
  return passages;
}

function passagesOf(output: string): Passage[] {
  if (output.startsWith('{')) return fromJson(output);
  const lines = output.split(/\r?\n/);
  if (lines.some((line) => CUE.test(line))) return fromCues(lines);
  if (lines.some((line) => TIMED_WORD.test(line))) return fromTimedWords(lines);
  return [{ text: output }];
}

/** Reads what recognisers print: OpenAI's JSON, SRT, WebVTT, timed lines or words, or plain text. */
export function parseTranscript(output: string): Passage[] {
  return passagesOf(output.trim())
    .map((passage) => ({ ...passage, text: passage.text.trim() }))
    .filter(({ text }) => text !== '');
}
