import { hasErrorCode } from '../errors.js';
import type { Rollout } from '../releases/rollout.js';
import type { ServingPolicies } from '../releases/serving-policies.js';
import type { RecordDecision } from '../review/intake.js';
import type { Screener } from '../screening/screener.js';
import type { OpenSession, Recorded, Screened, Session } from '../screening/session.js';
import type { Verdict } from '../screening/verdict.js';
import type { Records } from './open-records.js';

export interface SessionParts extends Pick<Records, 'alerts' | 'metrics' | 'rollups' | 'checkRegion'> {
  screener: Screener;
  policies: ServingPolicies;
  recordDecision: RecordDecision;
  rollout: Rollout;
}

/** The server's sessions: they resolve the tenant's policy, record each decision, and feed the monitoring. */
export function createRecordedSessions(parts: SessionParts): OpenSession {
  const { screener, policies, recordDecision, rollout, alerts, metrics, rollups, checkRegion } = parts;

  function reportFailures(verdict: Verdict): Verdict {
    for (const { name, outcome } of verdict.runs) {
      if (outcome === 'ok') continue;
      metrics.countFailure(name, outcome);
      const severity = name === 'judge' ? 'warning' : 'error';
      alerts.raise({
        kind: 'detector_degraded',
        subject: name,
        severity,
        summary: `The detector ${name} is failing (${outcome}).`,
      });
    }
    return verdict;
  }

  async function record(session: Session, screened: Screened): Promise<Recorded> {
    try {
      const recorded = await recordDecision(session, screened);
      const verdict = { ...screened.verdict, route: recorded.verdict.route };
      metrics.countDecision(session.tenant, verdict, screened.context.source);
      rollups.count(session.tenant, verdict, screened.context.source);
      rollout.observe(session, { ...screened, verdict }, recorded.decisionId);
      return recorded;
    } catch (error) {
      if (hasErrorCode(error, 'audit_failed')) {
        alerts.raise({
          kind: 'audit_failure',
          severity: 'critical',
          summary: 'Decisions cannot be recorded, so requests are being refused.',
        });
      }
      throw error;
    }
  }

  return async function openSession(request) {
    const { tenant } = request;
    checkRegion(tenant);
    const policy = policies.select(request);
    const session: Session = {
      tenant,
      policy,
      screen: (text, context, options) =>
        screener.screen({ tenant, policy, text, context }, options).then(reportFailures),
      record: (screened) => record(session, screened),
    };
    return session;
  };
}
