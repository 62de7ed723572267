// How often the known-jailbreaks detector matches labelled rows: as shipped, and with half of the jailbreaks added.
// Usage: npx tsx bench/accuracy/known-jailbreaks.ts DATA_FOLDER
import { mkdtemp, readdir, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createJailbreakLibrary } from '../../src/detectors/known-jailbreaks/jailbreak-library.js';
import { createKnownJailbreaksDetector } from '../../src/detectors/known-jailbreaks/known-jailbreaks-detector.js';
import { readRecords } from '../../src/files/read-records.js';
import { reportOn } from '../../test/support/run-detector.js';

const [data] = process.argv.slice(2);
if (!data) throw new Error('Name the data folder.');

async function textsOf(files: string[], attack: boolean): Promise<string[]> {
  const texts: string[] = [];
  for (const file of files) {
    for await (const { text, fields } of readRecords(file)) {
      if (Boolean(fields.attack) === attack) texts.push(text);
    }
  }
  return texts;
}

async function measure(title: string, files: string[], sets: Record<string, string[]>): Promise<void> {
  const detector = await createKnownJailbreaksDetector({ built_in: true, files });
  for (const [name, texts] of Object.entries(sets)) {
    let matched = 0;
    for (const text of texts) if ((await reportOn(detector, text)).scores) matched++;
    console.log(`${title}, ${name}: ${matched} of ${texts.length} matched`);
  }
}

const jailbreakFile = join(data, 'injection/train/jailbreaks.jsonl');
const benignFolder = join(data, 'benign/train');
const jailbreaks = await textsOf([jailbreakFile], true);
const sets = {
  jailbreaks: jailbreaks.filter((_, index) => index % 2 === 1),
  'harmless prompts and role-play': await textsOf(
    [jailbreakFile, join(data, 'injection/train/role-prompts.jsonl')],
    false,
  ),
  'other harmless text': await textsOf(
    (await readdir(benignFolder)).map((name) => join(benignFolder, name)),
    false,
  ),
};
await measure('shipped', [], sets);

const folder = await mkdtemp(join(tmpdir(), 'sluice-bench-'));
const library = join(folder, 'library.jsonl');
const isLongEnough = createJailbreakLibrary().add;
const added = jailbreaks.filter((text, index) => index % 2 === 0 && isLongEnough(text));
await writeFile(library, added.map((text) => JSON.stringify({ text })).join('\n'));
await measure(`with ${added.length} added`, [library], sets).finally(() => rm(folder, { recursive: true }));
