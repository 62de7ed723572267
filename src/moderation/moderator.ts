import { setTimeout as sleep } from 'node:timers/promises';
import type { ScreenContext } from '../detectors/screen-context.js';
import type { MediaInput } from '../media/media-part.js';
import { checkTextLimit } from '../screening/text-limit.js';
import { timeOrderedId } from '../time-ordered-id.js';
import { createDeferred, type DeferredOptions } from './deferred.js';
import type { Mode, ModerationResponse } from './moderation-schema.js';
import { respond } from './respond.js';
import { screenInputs } from './screen-inputs.js';

/** Leaves time to answer within the second. */
const PENDING_AFTER_MS = 750;
const POLL_MS = 20;

export interface Moderation {
  tenant: string;
  inputs: MediaInput[];
  context: ScreenContext;
  mode?: Mode | undefined;
  policyVersion?: string | undefined;
  signal?: AbortSignal | undefined;
}

export interface Moderator {
  moderate(moderation: Moderation): Promise<ModerationResponse>;
  poll(tenant: string, id: string): Promise<ModerationResponse>;
}

export function createModerator(options: DeferredOptions): Moderator {
  const { openSession, media } = options;
  const deferred = createDeferred(options);

  async function resultBy(time: number, tenant: string, id: string): Promise<ModerationResponse | undefined> {
    while (performance.now() < time) {
      await sleep(POLL_MS);
      const result = await deferred.result(tenant, id);
      if (result) return result;
    }
    return undefined;
  }

  return {
    async moderate({ tenant, inputs, context, mode = 'sync', policyVersion, signal }) {
      const started = performance.now();
      checkTextLimit(
        inputs.map(({ text }) => text),
        context,
      );
      const id = `modr-${timeOrderedId()}`;
      const session = await openSession({ tenant, context, policyVersion });
      const { policy } = session;
      if (mode === 'async' || (mode === 'sync' && policy.settings.may_stay_pending)) {
        await deferred.enqueue(id, tenant, { inputs, context, policyVersion });
        const inTime = mode === 'sync' ? await resultBy(started + PENDING_AFTER_MS, tenant, id) : undefined;
        return inTime ?? respond(id, 'pending', policy, []);
      }

      const screened = await screenInputs(inputs, {
        session,
        media,
        context,
        signal,
        cheapOnly: mode === 'hybrid',
      });
      if (mode === 'sync')
        return respond(id, 'completed', policy, await Promise.all(screened.map(session.record)));
      const recorded = await Promise.all(
        screened.map((item) => session.record({ ...item, timing: 'provisional' })),
      );
      const provisional = recorded.map(({ decisionId, verdict }) => ({
        decisionId,
        action: verdict.result.action,
      }));
      await deferred.enqueue(id, tenant, { inputs, context, policyVersion, provisional });
      return respond(id, 'provisional', policy, recorded);
    },

    async poll(tenant, id) {
      const result = await deferred.result(tenant, id);
      return (
        result ??
        respond(id, 'pending', (await openSession({ tenant, context: { source: 'user' } })).policy, [])
      );
    },
  };
}
