import type { ScreenContext } from '../detectors/screen-context.js';
import type { PolicyDocument, PolicySettings } from './policy-schema.js';

export type ScopeContext = Pick<ScreenContext, 'market' | 'offered_in' | 'surface'>;

/** Which overlays decided, as stated in each decision. */
export interface Scope {
  regions: string[];
  surface: string | null;
  /** False where the policy requires a scope and the request named none that it knows. */
  known: boolean;
  appeal_route: string;
  /** The categories that an incident has tightened. */
  incidents?: string[];
}

/** What one request is judged by. */
export interface ScopedPolicy {
  version: string;
  scope: Scope;
  settings: PolicySettings;
  /** Differs whenever `settings` or `scope` do. */
  cacheKey: string;
}

/** A checked, immutable policy. */
export interface Policy {
  version: string;
  /** As written. */
  document: PolicyDocument;
  resolve(context: ScopeContext): ScopedPolicy;
}
