import { createRequire } from 'node:module';
import type * as PhoneLibrary from 'libphonenumber-js/min';
import {
  type Candidate,
  countDigits,
  isDate,
  leadingParts,
  type Recogniser,
  standalone,
} from './recogniser.js';

const require = createRequire(import.meta.url);
let library: typeof PhoneLibrary | undefined;

/** Loaded on first use: most messages hold no number that needs it. */
function phoneLibrary(): typeof PhoneLibrary {
  library ??= require('libphonenumber-js/min') as typeof PhoneLibrary;
  return library;
}

const NORTH_AMERICAN = /^(?:(?:00)?1[ .-]?)?(?:\([2-9]\d\d\) ?\d{3}[ .-]?|[2-9]\d\d([.-])\d{3}\1)\d{4}$/;
const SPACED_NORTH_AMERICAN = /^[2-9]\d\d [2-9]\d\d[ -]\d{4}$/;
/** A trunk prefix, then groups, as most other countries write their numbers. */
const NATIONAL = /^\(?0[1-9]\d{0,3}\)?(?:[ ./-]\d{2,8}){1,4}$/;
const NATIONAL_PLANS = ['GB', 'FR', 'AU', 'NL', 'JP', 'IN', 'DE'] as const;
const LABEL_AFTER = /^[ -]\(?(?:office|fax|mobile|cell)\b/i;
const EXTENSION = / ?(?:x|ext\.? ?)\d+$/;
const NOT_A_PHONE = /^\d+\.\d+$|^(?:\d{1,3}\.){3}\d{1,3}$|^(?:19|20)\d\d ?- ?(?:19|20)\d\d$|[ .]000$/;
const DIGITS = { least: 7, national: 10, most: 15 };

function isPhone(value: string, isLabelled: boolean): boolean {
  const number = value.replace(EXTENSION, '');
  const digits = countDigits(number);
  if (digits < DIGITS.least || digits > DIGITS.most || isDate(number)) return false;
  if (NORTH_AMERICAN.test(number)) return true;
  if (NOT_A_PHONE.test(number) && digits < DIGITS.national) return false;
  if (isLabelled) return !/^\d{1,3}\.\d+$|^(?:\d{1,3}\.){3}\d{1,3}$/.test(number);
  if (number.startsWith('+'))
    return !NOT_A_PHONE.test(number.slice(1)) && phoneLibrary().isPossiblePhoneNumber(number);
  if (SPACED_NORTH_AMERICAN.test(number)) return phoneLibrary().isValidPhoneNumber(number, 'US');
  if (digits < DIGITS.national || !NATIONAL.test(number) || /^(?:0\d ){3}/.test(number)) return false;
  return NATIONAL_PLANS.some((country) => phoneLibrary().isValidPhoneNumber(number, country));
}

function confirmPhone({ value, label, after }: Candidate): boolean | string {
  const isLabelled = label === 'phone' || LABEL_AFTER.test(after);
  if (!isLabelled && label !== undefined && !/^[+(]/.test(value) && !NORTH_AMERICAN.test(value)) return false;
  const parts = leadingParts(value);
  return (
    parts.find((part) => isPhone(part, false)) ??
    (isLabelled && (parts.find((part) => isPhone(part, true)) ?? false))
  );
}

export const PHONES: Recogniser = {
  type: 'phone',
  pattern: standalone(
    /(?:\+\d{1,3}[ .-]?|1[ -]?)?(?:\(\d{1,5}\)[ .-]?)?\d(?:[ ./-]?\d){5,14}(?: ?(?:x|ext\.? ?)\d{1,6})?/,
  ),
  confirm: confirmPhone,
};

/** North American, British and Australian free numbers, which belong to companies and help lines. */
export function isFreePhone(value: string): boolean {
  return /^(?:1?8(?:00|33|44|55|66|77|88)\d{7}|080[08]\d{6,7}|1[38]00\d{6})$/.test(value.replace(/\D/g, ''));
}
