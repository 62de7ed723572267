import type { Logger } from 'pino';
import { addAppealRoutes } from '../appeals/appeal-routes.js';
import { addAuditRoutes } from '../audit/audit-routes.js';
import { type Clock, MINUTE } from '../clock.js';
import { addContentRoutes } from '../content/content-routes.js';
import type { Detector } from '../detectors/detector.js';
import { readSecret } from '../engine/read-secret.js';
import { type Engine, startEngine } from '../engine/start-engine.js';
import { SluiceError } from '../errors.js';
import { addGatewayRoutes } from '../gateway/gateway-routes.js';
import { createUpstreams } from '../gateway/upstreams.js';
import { startGrpcServer } from '../grpc/start-grpc-server.js';
import { addHookRoutes } from '../integrations/hook-routes.js';
import { addJobRoutes } from '../jobs/job-routes.js';
import { createLogger } from '../logger.js';
import { addMediaRoutes } from '../media/media-routes.js';
import { addModerationRoutes } from '../moderation/moderation-routes.js';
import { moderationResponseSchema } from '../moderation/moderation-schema.js';
import { createModerator } from '../moderation/moderator.js';
import { addMonitoringRoutes } from '../monitoring/monitoring-routes.js';
import { startWatching } from '../monitoring/watch.js';
import { loadPolicy } from '../policy/load-policy.js';
import type { Policy } from '../policy/policy.js';
import { addEvaluationRoutes } from '../releases/evaluation-routes.js';
import { addIncidentRoutes } from '../releases/incident-routes.js';
import { createLifecycle } from '../releases/lifecycle.js';
import { addPolicyRoutes } from '../releases/policy-routes.js';
import { type Rollout, watchRollouts } from '../releases/rollout.js';
import { loadServingPolicies, type ServingPolicies } from '../releases/serving-policies.js';
import { addSuiteRoutes } from '../releases/suite-routes.js';
import { createClaims } from '../review/claims.js';
import { createIntake, type RecordDecision } from '../review/intake.js';
import { createResolver } from '../review/resolve.js';
import { createRestricted } from '../review/restricted.js';
import { addReviewRoutes } from '../review/review-routes.js';
import { sweepDeadlines } from '../review/sweep-deadlines.js';
import type { OpenSession } from '../screening/session.js';
import { addConsoleRoutes } from '../server/console-routes.js';
import { createApp } from '../server/create-app.js';
import { listen } from '../server/listen.js';
import type { App } from '../server/routes.js';
import { addTenantRoutes } from '../tenants/tenant-routes.js';
import { addWebhookRoutes } from '../webhooks/webhook-routes.js';
import { openRecords, type Records, type Surroundings } from './open-records.js';
import { createRecordedSessions } from './recorded-sessions.js';
import type { ServiceSettings } from './settings.js';

const SWEEP_MS = 10_000;

export interface ServiceOptions {
  env?: NodeJS.ProcessEnv;
  logger?: Logger;
  clock?: Clock;
  fetch?: typeof fetch;
  /** Each is added, or takes the place of the built-in detector of its name. */
  detectors?: Detector[];
}

export interface Service {
  url: string;
  /** Where `Classify` is served, if it is. */
  grpcAddress: string | undefined;
  /** The operator's key, if this start made it. */
  newAdminKey: string | undefined;
  records: Records;
  /** Finishes the requests in hand, then stops everything. */
  close(): Promise<void>;
}

interface Parts extends Records, Surroundings {
  app: App;
  engine: Engine;
  policies: ServingPolicies;
}

function startReleases({ settings, app, engine, onClose, ...rest }: Parts): Rollout {
  const parts = { ...rest, ...engine, settings: settings.releases };
  const lifecycle = createLifecycle(parts);
  const rollout = watchRollouts({ ...parts, lifecycle });
  onClose(rollout.stop);
  addPolicyRoutes(app, { ...parts, lifecycle, rollout });
  addIncidentRoutes(app, parts);
  addSuiteRoutes(app, parts);
  addEvaluationRoutes(app, parts);
  return rollout;
}

function startReview({ settings, app, engine, env, fetch, ...rest }: Parts): RecordDecision {
  const parts = { ...rest, settings: settings.review };
  const restricted = createRestricted(parts, { fetch, secret: readSecret(env, 'SLUICE_REPORTING_SECRET') });
  const claims = createClaims(parts);
  parts.jobs.every({ name: 'review-deadlines', everyMs: SWEEP_MS, run: () => sweepDeadlines(parts) });
  parts.jobs.every({ name: 'stored-content', everyMs: MINUTE, run: parts.vault.maintain });
  addReviewRoutes(app, {
    ...parts,
    claims,
    restricted,
    resolveCase: createResolver(parts, claims, restricted),
  });
  addAppealRoutes(app, { ...parts, screener: engine.screener });
  addContentRoutes(app, parts);
  return createIntake(parts, restricted);
}

function startMonitoring(parts: Parts): void {
  parts.app.addHook('onError', async (_request, _reply, error) => {
    parts.metrics.countError(error instanceof SluiceError ? error.code : 'other');
  });
  startWatching({ ...parts, settings: parts.settings.monitoring });
  addMonitoringRoutes(parts.app, parts);
}

async function startScreening(parts: Parts, openSession: OpenSession): Promise<void> {
  const { app, settings, engine } = parts;
  const moderator = createModerator({ ...parts, media: engine.media, openSession });
  addModerationRoutes(app, moderator);
  addGatewayRoutes(app, {
    ...parts,
    openSession,
    media: engine.media,
    upstreams: createUpstreams(settings, parts.env),
    confirmationKey: parts.store.deriveKey('tool-confirmation'),
  });
  addHookRoutes(app, { openSession, media: engine.media });
  addMediaRoutes(app, {
    settings: settings.media,
    responseSchema: moderationResponseSchema,
    moderate: ({ input, ...rest }) => moderator.moderate({ ...rest, inputs: [input] }),
  });
}

async function startGrpc(
  { settings, keys, logger, onClose }: Parts,
  openSession: OpenSession,
): Promise<string | undefined> {
  if (!settings.grpc) return undefined;
  const server = await startGrpcServer({
    settings: settings.grpc,
    host: settings.host,
    shutdownSeconds: settings.shutdown_seconds,
    authenticate: keys.authenticate,
    openSession,
    logger,
  });
  onClose(server.close);
  return server.address;
}

async function assemble(
  surroundings: Surroundings,
  platform: Policy,
  detectors: Detector[] | undefined,
): Promise<Parts> {
  const { settings, env, fetch, logger, onClose } = surroundings;
  const records = await openRecords(surroundings);
  const { store, confirmedBad, sharedCache, alerts } = records;
  const engine = await startEngine({
    settings,
    policy: platform,
    detectors,
    env,
    fetch,
    sharedCache,
    findPrecedent: confirmedBad.find,
  });
  onClose(engine.close);
  await confirmedBad.onCacheCleared(engine.screener.dropCached);
  const policies = await loadServingPolicies({
    store,
    platform,
    pinDays: settings.releases.pin_days,
    onReloadFailed: () =>
      alerts.raise({
        kind: 'policy_store',
        severity: 'error',
        summary: 'Policies cannot be read, so the last good ones serve.',
      }),
  });
  const app = await createApp({
    logger,
    authenticate: records.keys.authenticate,
    tenantExists: records.tenants.exists,
    checkReady: records.audit.checkReady,
  });
  return { ...surroundings, ...records, app, engine, policies };
}

/** The start-up file: the one place that joins the parts, and hands them the clock, the store and fetch. */
export async function startService(
  settings: ServiceSettings,
  options: ServiceOptions = {},
): Promise<Service> {
  const {
    env = process.env,
    logger = createLogger(settings.log_level),
    clock = Date.now,
    fetch = globalThis.fetch,
  } = options;
  const steps: (() => Promise<unknown>)[] = [];
  const onClose = (step: () => Promise<unknown>): number => steps.unshift(step);
  async function close(): Promise<void> {
    for (const step of steps.splice(0)) await step();
  }

  try {
    const platform = await loadPolicy(settings.policy);
    const parts = await assemble(
      { settings, env, logger, clock, fetch, onClose },
      platform,
      options.detectors,
    );
    const { app, engine } = parts;
    startMonitoring(parts);
    const openSession = createRecordedSessions({
      ...parts,
      screener: engine.screener,
      rollout: startReleases(parts),
      recordDecision: startReview(parts),
    });
    await startScreening(parts, openSession);
    for (const addRoutes of [addAuditRoutes, addTenantRoutes, addJobRoutes, addWebhookRoutes])
      addRoutes(app, parts);
    await addConsoleRoutes(app);
    // Jobs use the models, so they must stop first.
    onClose(parts.jobs.close);
    const grpcAddress = await startGrpc(parts, openSession);
    const url = await listen(app, settings, onClose);
    return { url, grpcAddress, newAdminKey: await parts.keys.ensureOperatorKey(), records: parts, close };
  } catch (error) {
    await close();
    throw error;
  }
}
