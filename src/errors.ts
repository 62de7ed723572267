/** Every error code that Sluice returns, with its HTTP status. docs/api/errors.md explains each. */
export const ERROR_STATUS = {
  invalid_request: 400,
  invalid_json: 400,
  invalid_encoding: 400,
  nesting_too_deep: 400,
  invalid_policy: 400,
  invalid_config: 400,
  invalid_file: 400,
  invalid_media: 400,
  url_refused: 400,
  policy_out_of_bounds: 400,
  policy_version_unavailable: 400,
  invalid_api_key: 401,
  forbidden: 403,
  not_found: 404,
  request_timeout: 408,
  conflict: 409,
  gate_refused: 409,
  content_erased: 410,
  too_large: 413,
  unsupported_media_type: 415,
  wrong_region: 421,
  rate_limited: 429,
  exposure_cap_reached: 429,
  internal_error: 500,
  model_broken: 500,
  upstream_not_configured: 501,
  upstream_failed: 502,
  overloaded: 503,
  screening_failed: 503,
  audit_failed: 503,
  store_unavailable: 503,
} as const;

export type ErrorCode = keyof typeof ERROR_STATUS;

export interface SluiceErrorOptions {
  /** The request field or setting at fault. */
  param?: string;
  retryAfterSeconds?: number;
  cause?: unknown;
}

/**
 * The one error that Sluice throws on purpose. Its message is safe to show and to log: it names the cause and
 * never quotes a key or screened content.
 *
 * @example
 * if (error instanceof SluiceError && error.code === 'overloaded') retryLater();
 */
export class SluiceError extends Error {
  override readonly name = 'SluiceError';
  readonly code: ErrorCode;
  readonly param: string | undefined;
  readonly retryAfterSeconds: number | undefined;

  constructor(code: ErrorCode, message: string, options: SluiceErrorOptions = {}) {
    super(message, { cause: options.cause });
    this.code = code;
    this.param = options.param;
    this.retryAfterSeconds = options.retryAfterSeconds;
  }
}

export function hasErrorCode(error: unknown, code: ErrorCode): error is SluiceError {
  return error instanceof SluiceError && error.code === code;
}
