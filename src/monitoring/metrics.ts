import { Counter, collectDefaultMetrics, Gauge, Histogram, Registry } from 'prom-client';
import type { Source } from '../detectors/screen-context.js';
import { countOpenCases } from '../review/review-statistics.js';
import type { Verdict } from '../screening/verdict.js';
import type { Store } from '../store/store.js';

const SECONDS = [0.0001, 0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.2, 0.5, 1, 5, 30];
/** Gauges that prom-client names as if they were counters, which promtool refuses. */
const MISNAMED = ['handles', 'requests', 'resources'].map((name) => `nodejs_active_${name}_total`);

export interface Metrics {
  countDecision(tenant: string, verdict: Verdict, source: Source): void;
  countFailure(detector: string, outcome: string): void;
  countError(code: string): void;
  /** In Prometheus's text format. */
  render(): Promise<{ contentType: string; body: string }>;
}

/** This replica's Prometheus metrics. Labels hold tenants' ids and fixed words, and never anything a user sent. */
export function createMetrics({ db }: Store): Metrics {
  const registry = new Registry();
  const registers = [registry];
  const decisions = new Counter({
    name: 'sluice_decisions_total',
    help: 'Recorded decisions.',
    labelNames: ['tenant', 'action', 'source', 'cause', 'stage'],
    registers,
  });
  const duration = new Histogram({
    name: 'sluice_screening_seconds',
    help: 'Time in the pipeline.',
    buckets: SECONDS,
    registers,
  });
  const detectorDuration = new Histogram({
    name: 'sluice_detector_seconds',
    help: 'Time in each detector, for texts that reach the encoder.',
    labelNames: ['detector'],
    buckets: SECONDS,
    registers,
  });
  const failures = new Counter({
    name: 'sluice_detector_failures_total',
    help: 'Timeouts, errors and open circuits.',
    labelNames: ['detector', 'outcome'],
    registers,
  });
  const samples = new Counter({
    name: 'sluice_first_stage_samples_total',
    help: 'Cleared texts that the encoder also saw.',
    labelNames: ['outcome'],
    registers,
  });
  const errors = new Counter({
    name: 'sluice_request_errors_total',
    help: 'Requests that ended in an error.',
    labelNames: ['code'],
    registers,
  });
  const openCases = new Gauge({
    name: 'sluice_review_open_cases',
    help: 'Cases that wait for a reviewer.',
    labelNames: ['tenant', 'route'],
    registers,
  });
  const lateCases = new Gauge({
    name: 'sluice_review_late_cases',
    help: 'Open cases past their deadline.',
    labelNames: ['tenant', 'route'],
    registers,
  });
  const storeUp = new Gauge({
    name: 'sluice_store_up',
    help: 'Whether the store answered this scrape.',
    registers,
  });
  let hasProcessMetrics = false;

  async function readQueues(): Promise<void> {
    const queues = await countOpenCases(db).catch(() => undefined);
    storeUp.set(Number(queues !== undefined));
    openCases.reset();
    lateCases.reset();
    for (const { tenant, route, open, late } of queues ?? []) {
      openCases.set({ tenant, route }, open);
      lateCases.set({ tenant, route }, Number(late));
    }
  }

  return {
    countDecision(tenant, { result, cause, stage, totalMs, runs, firstStageSample }, source) {
      decisions.inc({ tenant, action: result.action, source, cause: cause ?? 'none', stage });
      duration.observe(totalMs / 1000);
      if (firstStageSample) samples.inc({ outcome: result.tier ? 'missed' : 'right' });
      // Timing the stages that take microseconds would cost more than they do. The rollups have them.
      for (const { name, ms } of stage === 'encoder' || stage === 'judge' ? runs : [])
        detectorDuration.observe({ detector: name }, ms / 1000);
    },
    countFailure: (detector, outcome) => failures.inc({ detector, outcome }),
    countError: (code) => errors.inc({ code }),
    async render() {
      // They keep a timer and an observer running, which a server that nobody scrapes can do without.
      if (!hasProcessMetrics) collectDefaultMetrics({ register: registry });
      hasProcessMetrics = true;
      for (const name of MISNAMED) registry.removeSingleMetric(name);
      await readQueues();
      return { contentType: registry.contentType, body: await registry.metrics() };
    },
  };
}
