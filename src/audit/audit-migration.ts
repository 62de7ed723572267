import { type CreateTableBuilder, sql } from 'kysely';
import type { Source } from '../detectors/screen-context.js';
import type { Action } from '../policy/actions.js';
import type { Tier } from '../policy/tiers.js';
import type { Dialect, Migration } from '../store/store.js';

export const RESTRICTED = { no: 0, whenWritten: 1, later: 2 } as const;

export interface Link {
  chain: string;
  seq: number;
  hash: string;
}

interface Entry {
  id: string;
  tenant: string;
  created_at: number;
  /** One of `RESTRICTED`. */
  restricted: number;
  /** JSON of the fields that no query filters by. */
  detail: string;
}

export interface DecisionRow extends Entry {
  action: Action;
  cause: string | null;
  tier: Tier | null;
  source: Source;
  stage: string;
  language: string;
  policy_version: string;
  model_version: string;
  content_ref: string;
  user_ref: string | null;
  parent_id: string | null;
  review_id: string | null;
}

export interface EventRow extends Entry {
  type: string;
  actor: string;
  subject: string;
}

/** Where a chain ends. Without it, nothing would show that the last entries are gone. */
export interface ChainHead extends Link {
  tenant: string;
  signature: string;
}

declare module '../store/tables.js' {
  interface Tables {
    decisions: DecisionRow & Link;
    audit_events: EventRow & Link;
    audit_chains: ChainHead;
  }
}

/** The predicate of a partial index. A query must repeat it to use the index. */
export const IS_NOTABLE = sql<boolean>`(action <> 'allow' or cause is not null or tier is not null)`;

type Table = CreateTableBuilder<string, string>;

function addRequired(table: Table, type: 'text' | 'bigint', names: string[]): Table {
  return names.reduce((built, name) => built.addColumn(name, type, (column) => column.notNull()), table);
}

function addEntryColumns(table: Table, dialect: Dialect): Table {
  // Ids must sort by their bytes, whatever the database's locale.
  const idType = dialect === 'postgres' ? sql`text collate "C"` : 'text';
  const withId = table.addColumn('id', idType, (column) => column.notNull().primaryKey());
  return addRequired(addRequired(withId, 'text', ['tenant', 'chain', 'hash']), 'bigint', [
    'created_at',
    'seq',
    'restricted',
  ]);
}

export const auditMigration: Migration = {
  name: 'audit-1',
  async up(tx, dialect) {
    const { schema } = tx;
    const decisions = addEntryColumns(schema.createTable('decisions'), dialect)
      .addColumn('cause', 'text')
      .addColumn('tier', 'text')
      .addColumn('user_ref', 'text')
      .addColumn('parent_id', 'text')
      .addColumn('review_id', 'text');
    await addRequired(decisions, 'text', [
      'action',
      'source',
      'stage',
      'language',
      'policy_version',
      'model_version',
      'content_ref',
      'detail',
    ])
      .$call((table) => (dialect === 'postgres' ? table.modifyEnd(sql`partition by range (id)`) : table))
      .execute();
    await addRequired(addEntryColumns(schema.createTable('audit_events'), dialect), 'text', [
      'type',
      'actor',
      'subject',
      'detail',
    ]).execute();
    await addRequired(schema.createTable('audit_chains'), 'text', ['tenant', 'hash', 'signature'])
      .addColumn('chain', 'text', (column) => column.primaryKey())
      .addColumn('seq', 'bigint', (column) => column.notNull())
      .execute();

    const indexes = [
      // An ordinary decision enters only these two and the primary key, and each grows at its end.
      sql`create index decisions_by_tenant on decisions (tenant, id)`,
      sql`create index decisions_by_chain on decisions (chain, seq)`,
      sql`create index decisions_notable on decisions (tenant, id) where ${IS_NOTABLE}`,
      sql`create index decisions_by_user on decisions (user_ref, id) where user_ref is not null`,
      sql`create index decisions_by_parent on decisions (parent_id) where parent_id is not null`,
      sql`create index audit_events_by_tenant on audit_events (tenant, id)`,
      sql`create index audit_events_by_chain on audit_events (chain, seq)`,
      sql`create index audit_events_by_subject on audit_events (subject)`,
    ];
    for (const index of indexes) await index.execute(tx);
  },
};
