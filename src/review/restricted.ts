import { SYSTEM_ACTOR } from '../audit/append-event.js';
import { HOUR, isoTime, MINUTE } from '../clock.js';
import type { StoredContent } from '../content/stored-content.js';
import { SluiceError } from '../errors.js';
import type { Tx } from '../store/store.js';
import { signWebhook } from '../webhooks/sign-webhook.js';
import {
  CASE_ROUTES,
  type CaseRow,
  casesAbout,
  describeCase,
  NOTE_KINDS,
  noteId,
  requireCase,
} from './case.js';
import type { ReviewParts } from './review-parts.js';

const RETRY_DELAYS_MS = [5000, MINUTE, 5 * MINUTE, 30 * MINUTE, 2 * HOUR, 6 * HOUR, 12 * HOUR];
const TIMEOUT_MS = 30_000;

export interface Restricted {
  /** Hides a decision and its cases, takes it out of every suite, holds its content, and reports it. */
  restrict(tx: Tx, row: CaseRow, actor: string): Promise<void>;
  /** Lets the content go at the end of its retention. */
  liftHold(tx: Tx, row: CaseRow, actor: string): Promise<void>;
  /** Everything that is known about a case. Making one counts as a reading. */
  evidence(row: CaseRow, actor: string): Promise<object>;
}

export interface ReportingOptions {
  fetch: typeof fetch;
  /** Signs reports as Standard Webhooks does. */
  secret: string | undefined;
}

export function createRestricted(parts: ReviewParts, { fetch, secret }: ReportingOptions): Restricted {
  const { store, audit, jobs, vault, suites, alerts, settings } = parts;
  if (settings.reporting_url && !secret) {
    throw new SluiceError(
      'invalid_config',
      'review.reporting_url needs SLUICE_REPORTING_SECRET, to sign reports with.',
    );
  }

  async function evidence(row: CaseRow, actor: string): Promise<object> {
    const { tenant, decision_id: decisionId } = row;
    const content = await vault.get<StoredContent>(tenant, decisionId);
    const link = await store.db
      .selectFrom('decisions')
      .select(['chain', 'seq', 'hash'])
      .where('id', '=', decisionId)
      .executeTakeFirst();
    await store.transaction((tx) =>
      audit.appendEvent(tx, {
        tenant,
        type: 'content.read',
        actor,
        subject: decisionId,
        after: { purpose: 'evidence' },
        restricted: true,
      }),
    );
    return {
      case: describeCase(row),
      decision: await audit.getDecision(tenant, decisionId),
      audit_link: link,
      content: content ? { ...content, fingerprint: undefined } : null,
      rationale: (await vault.get(tenant, noteId(row.id, 'rationale'))) ?? null,
      finding: (await vault.get(tenant, noteId(row.id, 'finding'))) ?? null,
    };
  }

  const reports = jobs.queue<string>({
    name: 'reports',
    concurrency: 2,
    retryDelaysMs: RETRY_DELAYS_MS,
    async run({ id, tenant, payload: caseId, signal, attempt }) {
      if (!settings.reporting_url || !secret)
        throw new SluiceError('upstream_failed', 'This replica has no reporting hook.');
      const data = await evidence(await requireCase(store.db, tenant, caseId, CASE_ROUTES), SYSTEM_ACTOR);
      const now = store.clock();
      const body = JSON.stringify({
        type: 'case.restricted',
        timestamp: isoTime(now),
        tenant_id: tenant,
        data,
      });
      const response = await fetch(settings.reporting_url, {
        method: 'POST',
        headers: signWebhook(secret, { id, body, now }),
        body,
        redirect: 'error',
        signal: AbortSignal.any([signal, AbortSignal.timeout(TIMEOUT_MS)]),
      }).catch(() => undefined);
      await response?.body?.cancel();
      if (response?.ok) return { status: response.status };
      if (attempt > 1)
        alerts.raise({
          kind: 'reporting_failed',
          severity: 'critical',
          summary: 'The reporting hook is not taking evidence packages.',
        });
      throw new SluiceError(
        'upstream_failed',
        `The reporting hook answered ${response?.status ?? 'nothing'}.`,
      );
    },
  });

  async function setHeld(
    tx: Tx,
    { tenant, decision_id: decisionId }: CaseRow,
    actor: string,
    held: boolean,
  ): Promise<void> {
    const cases = await casesAbout(tx, decisionId);
    const notes = cases.flatMap(({ id }) => NOTE_KINDS.map((kind) => noteId(id, kind)));
    await vault.setHeld(tx, tenant, [decisionId, ...notes], held);
    await audit.appendEvent(tx, {
      tenant,
      type: held ? 'hold.placed' : 'hold.lifted',
      actor,
      subject: decisionId,
      restricted: true,
    });
  }

  return {
    evidence,
    liftHold: (tx, row, actor) => setHeld(tx, row, actor, false),
    async restrict(tx, row, actor) {
      const { tenant, decision_id: decisionId } = row;
      await audit.restrict(tx, { tenant, decisionId, actor });
      await tx
        .updateTable('cases')
        .set({ route: 'restricted' })
        .where('decision_id', '=', decisionId)
        .execute();
      await suites.remove(tx, tenant, { decision_id: decisionId });
      await setHeld(tx, row, actor, true);
      if (settings.reporting_url) await reports.enqueue({ tenant, payload: row.id }, tx);
    },
  };
}
