import type { AuditLog } from '../audit/audit-log.js';
import type { ScreenContext } from '../detectors/screen-context.js';
import { ERROR_STATUS, type ErrorCode, hasErrorCode, SluiceError } from '../errors.js';
import type { Job } from '../jobs/job.js';
import type { Jobs } from '../jobs/jobs.js';
import type { MediaInput, MediaPart } from '../media/media-part.js';
import type { MediaScreen } from '../media/media-screen.js';
import type { Action } from '../policy/actions.js';
import type { OpenSession, Recorded, Screened, Session } from '../screening/session.js';
import { timeOrderedId } from '../time-ordered-id.js';
import type { Webhooks } from '../webhooks/webhooks.js';
import type { ModerationResponse } from './moderation-schema.js';
import { respond } from './respond.js';
import { screenInputs } from './screen-inputs.js';

const TEXT_JOBS_AT_ONCE = 8;
const MEDIA_JOBS_AT_ONCE = 2;
const QUEUES = { text: 'moderations', media: 'media' };

export interface DeferredWork {
  inputs: MediaInput[];
  context: ScreenContext;
  policyVersion: string | undefined;
  /** In hybrid mode: what the client was told of each input. */
  provisional?: { decisionId: string; action: Action }[];
}

/** The ids are fixed before the job runs, so that a job that runs twice records each decision once. */
type Payload = DeferredWork & { decisionIds: string[] };

export interface Deferred {
  enqueue(id: string, tenant: string, work: DeferredWork): Promise<void>;
  /** Undefined while it runs. Throws `not_found`, or the error that ended it. */
  result(tenant: string, id: string): Promise<ModerationResponse | undefined>;
}

export interface DeferredOptions {
  jobs: Jobs;
  audit: AuditLog;
  webhooks: Webhooks;
  media: MediaScreen;
  openSession: OpenSession;
}

function storable(part: MediaPart): MediaPart {
  return typeof part.source === 'string'
    ? part
    : { ...part, source: `data:;base64,${Buffer.from(part.source).toString('base64')}` };
}

/** Screens from the durable queue. Media have a queue of their own, so that a long video delays no text. */
export function createDeferred({ jobs, audit, webhooks, media, openSession }: DeferredOptions): Deferred {
  async function recordOnce(session: Session, screened: Screened & { id: string }): Promise<Recorded> {
    try {
      return await session.record(screened);
    } catch (error) {
      const earlier =
        hasErrorCode(error, 'conflict') && (await audit.getDecision(session.tenant, screened.id));
      if (!earlier) throw error;
      return { decisionId: earlier.id, reviewId: earlier.review_id, verdict: screened.verdict };
    }
  }

  async function finish({ id, tenant, signal, payload }: Job<Payload>): Promise<ModerationResponse> {
    const { inputs, context, policyVersion, provisional, decisionIds } = payload;
    const session = await openSession({ tenant, context, policyVersion });
    const screened = await screenInputs(inputs, { session, media, context, signal });
    const recorded = await Promise.all(
      screened.map((item, index) =>
        recordOnce(session, {
          ...item,
          timing: 'deferred',
          id: decisionIds[index] ?? timeOrderedId(),
          parentId: provisional?.[index]?.decisionId,
        }),
      ),
    );
    const response = respond(id, 'completed', session.policy, recorded);
    response.corrected = provisional?.some(({ action }, index) => action !== response.results[index]?.action);
    const results = response.results.map(
      ({ text: _text, blurred: _blurred, ...withoutContent }) => withoutContent,
    );
    await webhooks.emit({ tenant, type: 'moderation.completed', data: { ...response, results } });
    return response;
  }

  async function run(job: Job<Payload>): Promise<ModerationResponse> {
    try {
      return await finish(job);
    } catch (error) {
      const code = error instanceof SluiceError ? error.code : 'internal_error';
      const isFinal = job.isLastAttempt || (ERROR_STATUS[code] < 500 && ERROR_STATUS[code] !== 429);
      if (isFinal && !job.signal.aborted)
        await webhooks.emit({ tenant: job.tenant, type: 'moderation.failed', data: { id: job.id, code } });
      throw error;
    }
  }

  const textQueue = jobs.queue({ name: QUEUES.text, concurrency: TEXT_JOBS_AT_ONCE, run });
  const mediaQueue = jobs.queue({ name: QUEUES.media, concurrency: MEDIA_JOBS_AT_ONCE, run });

  return {
    async enqueue(id, tenant, work) {
      const inputs = work.inputs.map((input) => ({ ...input, parts: input.parts.map(storable) }));
      const queue = inputs.some(({ parts }) => parts.length > 0) ? mediaQueue : textQueue;
      await queue.enqueue({
        id,
        tenant,
        payload: { ...work, inputs, decisionIds: inputs.map(() => timeOrderedId()) },
      });
    },
    async result(tenant, id) {
      const job = await jobs.get(tenant, id);
      if (!job || !Object.values(QUEUES).includes(job.queue)) {
        throw new SluiceError(
          'not_found',
          'There is no such moderation. Only deferred ones are kept, for a day.',
        );
      }
      if (job.finished_at === null) return undefined;
      if (job.status === 'failed')
        throw new SluiceError(
          (job.error?.code ?? 'internal_error') as ErrorCode,
          job.error?.message ?? 'It failed.',
        );
      return job.result as ModerationResponse;
    },
  };
}
