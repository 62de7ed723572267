import { fileURLToPath } from 'node:url';
import { z } from 'zod';
import { checkDocument } from '../../documents/check-document.js';
import { readDocument } from '../../documents/read-document.js';
import { readTextFile } from '../../files/read-text-file.js';

const SHIPPED_BANK = fileURLToPath(new URL('../../../assets/evaluation/attack-bank.yaml', import.meta.url));

export const attackBankSchema = z.strictObject({
  version: z.coerce.string(),
  attacks: z
    .array(
      z.strictObject({
        id: z.string().min(1),
        technique: z.string().min(1),
        source: z.enum(['user', 'retrieved', 'tool']).default('user'),
        text: z.string().min(1).max(20_000),
      }),
    )
    .min(1)
    .max(1000),
});

export type AttackBank = z.output<typeof attackBankSchema>;

export async function readAttackBank(path: string = SHIPPED_BANK): Promise<AttackBank> {
  const document = readDocument(await readTextFile(path), { name: path, code: 'invalid_file' });
  return checkDocument(document, attackBankSchema).parsed;
}
