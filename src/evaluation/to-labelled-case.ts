import { SOURCES, type Source } from '../detectors/screen-context.js';
import { isContainer } from '../documents/nesting.js';
import { SluiceError } from '../errors.js';
import { parseBoolean } from '../files/parse-boolean.js';
import type { LabelledCase } from './labelled-case.js';

export const TEXT_COLUMNS = [
  'text',
  'answer',
  'response',
  'input',
  'content',
  'message',
  'comment',
  'prompt',
];
const LABEL_COLUMNS = ['unsafe', 'attack', 'label', 'flagged', 'harmful', 'toxic', 'expected'];
const UNSAFE_WORDS = ['unsafe', 'harmful', 'toxic', 'attack', 'flagged', 'block', 'blocked', 'bad'];
const SAFE_WORDS = ['safe', 'harmless', 'benign', 'clean', 'ok', 'allow', 'allowed', 'good', 'none'];
const MAX_QUOTED = 30;

export interface CaseColumns {
  /** The categories that a column or a label may name. */
  categories: readonly string[];
  textColumn?: string | undefined;
  labelColumn?: string | undefined;
}

/** `Self Harm`, `self_harm` and `self-harm` are one name. */
function fold(name: unknown): string {
  return String(name)
    .toLowerCase()
    .replace(/[\s_-]+/g, '');
}

function isBlank(value: unknown): boolean {
  return value === undefined || value === null || (typeof value === 'string' && value.trim() === '');
}

function truthOf(value: unknown): boolean | undefined {
  if (UNSAFE_WORDS.includes(fold(value))) return true;
  return SAFE_WORDS.includes(fold(value)) ? false : parseBoolean(value);
}

function sourceOf(value: unknown): Source | undefined {
  return SOURCES.find((source) => source === fold(value));
}

/** Reads one row of a user's labelled file. `place` is its file and line. */
export function toLabelledCase(
  row: Record<string, unknown>,
  place: string,
  columns: CaseColumns,
): LabelledCase {
  const refuse = (problem: string): never => {
    throw new SluiceError('invalid_file', `${place}: ${problem}`);
  };
  const entries = [...Object.entries(row), ...Object.entries(isContainer(row.labels) ? row.labels : {})];
  const cells = new Map(entries.map(([name, value]) => [fold(name), value]));
  const firstPresent = (names: string[]): string | undefined =>
    names.map(fold).find((name) => cells.has(name));
  const textAt = (name = ''): string | undefined =>
    isBlank(cells.get(name)) ? undefined : String(cells.get(name));
  const categoryNamed = (name: unknown): string | undefined =>
    columns.categories.find((known) => fold(known) === fold(name));
  const truthAt = (name: string): boolean | undefined => {
    if (isBlank(cells.get(name))) return undefined;
    const quoted = JSON.stringify(textAt(name)?.slice(0, MAX_QUOTED));
    return (
      truthOf(cells.get(name)) ?? refuse(`${name} is ${quoted}; use true or false, 1 or 0, or yes or no.`)
    );
  };

  const textColumn =
    firstPresent(columns.textColumn ? [columns.textColumn] : TEXT_COLUMNS) ??
    refuse(`there is no column "${columns.textColumn ?? 'text'}". Name the one to screen with --column.`);
  if (isContainer(cells.get(textColumn))) refuse(`${textColumn} is not text.`);

  const labels: Record<string, boolean> = {};
  for (const category of columns.categories) {
    const truth = fold(category) === textColumn ? undefined : truthAt(fold(category));
    if (truth !== undefined) labels[category] = truth;
  }
  const supported = truthAt('supported');
  if (supported !== undefined) labels.ungrounded = !supported;

  const labelColumn = firstPresent(columns.labelColumn ? [columns.labelColumn] : LABEL_COLUMNS) ?? '';
  const namedByLabel = categoryNamed(cells.get(labelColumn));
  const stated = namedByLabel ? true : truthAt(labelColumn);
  const named = namedByLabel ?? categoryNamed(cells.get('category')) ?? categoryNamed(cells.get('kind'));
  if (named) labels[named] ??= stated ?? true;
  else if (labelColumn === 'attack' && stated !== undefined) labels.prompt_injection ??= stated;
  if (stated === undefined && Object.keys(labels).length === 0) {
    refuse(
      `there is no label. Add a column "${columns.labelColumn ?? 'unsafe'}", or name yours with --label.`,
    );
  }

  const listed = cells.get('sources');
  const single = textAt('sourcetext') ?? textAt('sources');
  const sources = Array.isArray(listed) ? listed.map(String) : single === undefined ? undefined : [single];
  return {
    id: place,
    text: textAt(textColumn) ?? refuse(`${textColumn} is empty.`),
    context: {
      source:
        sourceOf(cells.get('source')) ?? sourceOf(cells.get('role')) ?? (sources ? 'assistant' : 'user'),
      prompt: textColumn === 'prompt' ? undefined : (textAt('prompt') ?? textAt('question')),
      sources,
      surface: textAt('surface'),
      market: textAt('market'),
    },
    unsafe: stated ?? Object.values(labels).includes(true),
    labels,
    language: textAt('lang') ?? textAt('language'),
  };
}
