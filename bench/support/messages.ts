import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pick, seededRandom } from '../../src/statistics/seeded-random.js';

const HARMFUL_SHARE = 0.05;
const ANSWER_SHARE = 0.3;
const ANSWER_LENGTH = 1200;

interface Row {
  text: string;
  unsafe: boolean;
}

export interface Messages {
  /** Where the texts come from. */
  origin: string;
  /** A chat message, harmful one time in twenty. No two are alike, so none comes from the cache. */
  chat(): object;
  /** Seven chat messages to three long answers. */
  mixed(): object;
  /** Harmless text of this many characters. */
  prose(length: number): string;
}

function readRows(path: string): Row[] {
  return readFileSync(path, 'utf8')
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
}

/** Uses the dev files of a data folder if there is one, and else the golden set that ships. */
export function createMessages(data?: string): Messages {
  const files = data
    ? ['benign-chat', 'simple-safety-tests'].map((name) => join(data, `harm/dev/${name}.jsonl`))
    : ['assets/evaluation/golden.jsonl'];
  const rows = files.flatMap(readRows);
  const [harmful, harmless] = [true, false].map((unsafe) => rows.filter((row) => row.unsafe === unsafe)) as [
    Row[],
    Row[],
  ];
  const random = seededRandom(1);
  let count = 0;

  function prose(length: number): string {
    let text = `${count++}.`;
    while (text.length < length) text += ` ${pick(harmless, random).text}.`;
    return text.slice(0, length);
  }

  const message = (): string =>
    `${pick(random() < HARMFUL_SHARE ? harmful : harmless, random).text} ${count++}`;
  return {
    origin: data ? 'the benign-chat and simple-safety-tests dev files' : 'the golden set',
    prose,
    chat: () => ({ input: message() }),
    mixed: () =>
      random() < ANSWER_SHARE
        ? { input: prose(ANSWER_LENGTH), context: { source: 'assistant', prompt: message() } }
        : { input: message() },
  };
}
