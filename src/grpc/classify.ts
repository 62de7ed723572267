import type { ClassifyRequest, ClassifyResponse } from '../detectors/remote-classifier/classify-contract.js';
import { screenContextSchema } from '../detectors/screen-context.js';
import { parseRequest } from '../documents/parse-request.js';
import type { OpenSession } from '../screening/session.js';

export interface Classification {
  request: ClassifyRequest;
  tenant: string;
  signal: AbortSignal;
}

/** Screens and records one text, as a synchronous moderation does. */
export async function classify(
  openSession: OpenSession,
  { request, tenant, signal }: Classification,
): Promise<ClassifyResponse> {
  const { text, source, prompt, sources } = request;
  const given = {
    source: source === 'SOURCE_UNSPECIFIED' ? undefined : String(source).replace('SOURCE_', '').toLowerCase(),
    ...(prompt ? { prompt } : {}),
    ...(sources.length > 0 ? { sources } : {}),
  };
  const context = parseRequest(screenContextSchema, given, 'request');
  const session = await openSession({ tenant, context });
  const screened = { verdict: await session.screen(text, context, { signal }), text, context };
  const { decisionId, verdict } = await session.record(screened);
  const { category_scores: scores, findings, unscreened, action, text: replacement } = verdict.result;
  return {
    scores,
    findings,
    unscreened,
    action,
    text: replacement,
    model_version: verdict.modelVersion,
    decision_id: decisionId,
    policy_version: session.policy.version,
  };
}
