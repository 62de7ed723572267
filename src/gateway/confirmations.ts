import { createHmac, timingSafeEqual } from 'node:crypto';
import { type Clock, MINUTE } from '../clock.js';
import { SluiceError } from '../errors.js';
import type { ToolCall } from './answer/events.js';

const LIFETIME_MS = 60 * MINUTE;

/**
 * Withheld tool calls travel to the application and back inside a signed token, so no replica has to remember
 * them, and what is confirmed is exactly what was shown: the model is not asked a second time.
 */
export interface Confirmations {
  /** `binding` is everything that must be the same when the token comes back. */
  seal(calls: ToolCall[], binding: string): string;
  /** Throws `invalid_request` for a token that is forged, expired, or from another request. */
  open(token: string, binding: string): ToolCall[];
}

export function createConfirmations({
  key,
  clock = Date.now,
}: {
  key: Uint8Array;
  clock?: Clock;
}): Confirmations {
  function signed(payload: string, binding: string): string {
    return `${payload}.${createHmac('sha256', key).update(`${payload}.${binding}`).digest('base64url')}`;
  }

  function refusal(why: string): SluiceError {
    return new SluiceError('invalid_request', `The confirmation ${why}.`, { param: 'sluice.confirm' });
  }

  return {
    seal(calls, binding) {
      const sealed = JSON.stringify({ calls, expires: clock() + LIFETIME_MS });
      return signed(Buffer.from(sealed).toString('base64url'), binding);
    },
    open(token, binding) {
      const [payload = ''] = token.split('.', 1);
      const given = Buffer.from(token);
      const expected = Buffer.from(signed(payload, binding));
      if (given.length !== expected.length || !timingSafeEqual(given, expected)) {
        throw refusal(
          'was not issued for this request, user and policy version. Send the same request again',
        );
      }
      const { calls, expires } = JSON.parse(Buffer.from(payload, 'base64url').toString());
      if (clock() > expires) throw refusal('has expired');
      return calls;
    },
  };
}
