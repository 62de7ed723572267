export const ROLES = ['client', 'reviewer', 'specialist', 'auditor', 'admin'] as const;
export type Role = (typeof ROLES)[number];

/** The tenant that the operator screens as. */
export const DEFAULT_TENANT = 'default';

/** Who holds the key of a request. */
export interface Caller {
  /** Names the actor in the audit log. Not a secret. */
  keyId: string;
  /** The key's tenant. The operator acts for another through the `x-sluice-tenant` header. */
  tenant: string;
  role: Role | 'operator';
}
