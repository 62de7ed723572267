import { hash } from 'node:crypto';
import { LRUCache } from 'lru-cache';
import type { Detection } from './cascade.js';

const MAX_ENTRIES = 10_000;
/** Counted in findings, which are what makes one entry larger than another. */
const MAX_SIZE = 100_000;
const TTL_MS = 3_600_000;

/** A cache that replicas share. It must not throw: a lost cache only costs speed. */
export interface SharedCache {
  get(key: string): Promise<string | undefined>;
  set(key: string, value: string): void;
}

export interface DetectionCache {
  /** `identity` must hold everything besides the tenant that can change what the detectors report. */
  keyFor(tenant: string, identity: unknown[]): string;
  get(key: string): Detection | undefined;
  getShared(key: string): Promise<Detection | undefined> | undefined;
  set(key: string, detection: Detection): void;
  /** Retires a tenant's entries. Replicas that are given the same `marker` go on sharing. */
  drop(tenant: string, marker: string): void;
}

function sizeOf({ reports }: Detection): number {
  return Object.values(reports).reduce((sum, { findings = [] }) => sum + findings.length, 1);
}

/**
 * Keeps reports rather than verdicts. Policy is applied afresh on each hit, so the cache holds no text, and
 * rules about the user cannot go stale.
 */
export function createDetectionCache(shared?: SharedCache): DetectionCache {
  const local = new LRUCache<string, Detection>({
    max: MAX_ENTRIES,
    maxSize: MAX_SIZE,
    sizeCalculation: sizeOf,
    ttl: TTL_MS,
  });
  const markers = new Map<string, string>();

  return {
    keyFor: (tenant, identity) =>
      hash('sha256', JSON.stringify([tenant, markers.get(tenant), identity]), 'base64'),
    get: (key) => local.get(key),
    getShared: (key) =>
      shared?.get(key).then((stored) => (stored ? (JSON.parse(stored) as Detection) : undefined)),
    set(key, { language, reports, judgements }) {
      const detection = { language, reports, judgements };
      local.set(key, detection);
      shared?.set(key, JSON.stringify(detection));
    },
    drop(tenant, marker) {
      markers.set(tenant, marker);
    },
  };
}
