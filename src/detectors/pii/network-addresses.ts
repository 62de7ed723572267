import { isIPv4, isIPv6 } from 'node:net';
import { type Recogniser, standalone } from './recogniser.js';

const LETTER = String.raw`A-Za-z\d\u00c0-\u024f\u0370-\u052f`;
const MAILBOX = `[${LETTER}_][${LETTER}_.%+-]{0,63}(?:'[${LETTER}_.-]{1,30})?`;
const DOMAIN = String.raw`(?:[${LETTER}-]{1,63}\.){1,8}(?:[A-Za-z]{2,24}|рф)`;
/** Retina images, and the user that every Git remote has. */
const NOT_A_MAILBOX = /@\dx\.|^git@|\.(?:png|jpe?g|gif|svg|webp|js|css)$/i;
const ROLE_MAILBOX =
  /^(?:info|support|help|sales|contact|hello|admin|billing|privacy|legal|press|security|abuse|service|no-?reply)@/i;
const NOBODYS_ADDRESS = /^(?:127|0|255)\./;
const FEWEST_IPV6_GROUPS = 3;

export const EMAILS: Recogniser = {
  type: 'email',
  // The second look-behind leaves out the password and host of a URL.
  pattern: new RegExp(
    String.raw`(?<![${LETTER}_])(?<!://[\w.-]{0,40}:[\w.%+-]{0,64})${MAILBOX}@${DOMAIN}(?![A-Za-z\d])`,
    'g',
  ),
  confirm: ({ value }) => !NOT_A_MAILBOX.test(value),
};

export const IPV4: Recogniser = {
  type: 'ip_address',
  pattern: standalone(/(?:\d{1,3}\.){3}\d{1,3}/),
  confirm: ({ value, label }) => label !== 'other' && isIPv4(value) && !NOBODYS_ADDRESS.test(value),
};

export const IPV6: Recogniser = {
  type: 'ip_address',
  pattern: /(?<![\w:])(?:[\da-f]{0,4}:){2,7}[\da-f]{1,4}(?![\w]|:\w)/gi,
  confirm: ({ value }) =>
    isIPv6(value) &&
    /\d/.test(value) &&
    /\w{4}/.test(value) &&
    value.split(/:+/).length >= FEWEST_IPV6_GROUPS,
};

/** An address that reaches a company's desk and not a person. */
export function isRoleMailbox(value: string): boolean {
  return ROLE_MAILBOX.test(value);
}
