import { ERROR_STATUS, type SluiceError } from '../../../errors.js';
import type { Wire } from '../../wire.js';

const TYPES: Record<number, string> = {
  401: 'authentication_error',
  403: 'permission_error',
  404: 'not_found_error',
  413: 'request_too_large',
  429: 'rate_limit_error',
};

/** Anthropic's error shape, with Sluice's stable `code` added. */
export function anthropicError({ code, message }: SluiceError): {
  type: 'error';
  error: Wire;
  request_id: null;
} {
  const status = ERROR_STATUS[code];
  const general = status < 500 ? 'invalid_request_error' : 'api_error';
  const type = code === 'overloaded' ? 'overloaded_error' : (TYPES[status] ?? general);
  return { type: 'error', error: { type, message, code }, request_id: null };
}
