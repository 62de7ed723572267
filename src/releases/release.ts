import { z } from 'zod';
import { isoTime } from '../clock.js';
import { SluiceError } from '../errors.js';
import { gateReportSchema } from '../evaluation/gate.js';
import { probability } from '../policy/sections/category.js';
import type { Db } from '../store/store.js';
import type { Tables } from '../store/tables.js';

export const RELEASES_TOPIC = 'releases';

export const RELEASE_STATES = [
  'draft',
  'refused',
  'gated',
  'approved',
  'shadow',
  'canary',
  'live',
  'retired',
  'rolled_back',
] as const;
export type ReleaseState = (typeof RELEASE_STATES)[number];
export type ReleaseRow = Tables['releases'];

export const canarySchema = z
  .strictObject({
    share: probability.default(0.05).describe('The share of users that it serves.'),
    min_block_rate: probability.default(0),
    max_block_rate: probability.default(0.2),
    min_decisions: z.int().min(1).default(200).describe('The band applies from this many decisions on.'),
  })
  .refine(
    (canary) => canary.min_block_rate <= canary.max_block_rate,
    'min_block_rate is above max_block_rate',
  );

export type Canary = z.output<typeof canarySchema>;

export const releaseSchema = z
  .object({
    version: z.string(),
    state: z.enum(RELEASE_STATES),
    note: z.string(),
    author: z.string(),
    approver: z.string().nullable(),
    gate: gateReportSchema.nullable(),
    canary: canarySchema.nullable(),
    reason: z.string().nullable().describe('Why it was rolled back.'),
    created_at: z.string(),
    updated_at: z.string(),
  })
  .meta({ id: 'Release' });

export type Release = z.output<typeof releaseSchema>;

export function versionOf({ number }: Pick<ReleaseRow, 'number'>): string {
  return `v${number}`;
}

export function describeRelease(row: ReleaseRow): Release {
  const { state, note, author, approver, reason } = row;
  return {
    version: versionOf(row),
    state,
    note,
    author,
    approver,
    gate: JSON.parse(row.gate ?? 'null'),
    canary: JSON.parse(row.canary ?? 'null'),
    reason,
    created_at: isoTime(row.created_at),
    updated_at: isoTime(row.updated_at),
  };
}

export async function findRelease(db: Db, tenant: string, version: string): Promise<ReleaseRow | undefined> {
  const number = Number(/^v(\d{1,9})$/.exec(version)?.[1] ?? 0);
  return db
    .selectFrom('releases')
    .selectAll()
    .where((row) => row.and({ tenant, number }))
    .executeTakeFirst();
}

export async function requireRelease(db: Db, tenant: string, version: string): Promise<ReleaseRow> {
  const row = await findRelease(db, tenant, version);
  if (!row) throw new SluiceError('not_found', 'There is no such policy version.', { param: 'version' });
  return row;
}
